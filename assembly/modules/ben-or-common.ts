export { BenOrCommon as Protocol } from "../agreement/ben-or-common";
