export { BenOr as Protocol } from "../agreement/ben-or";
