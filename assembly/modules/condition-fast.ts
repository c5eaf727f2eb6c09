export { ConditionFast as Protocol } from "../agreement/condition-fast";
