export { Condition as Protocol } from "../agreement/condition";
