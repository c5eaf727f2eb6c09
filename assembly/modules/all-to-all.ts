export { AllToAll as Protocol } from "../epidemic/all-to-all";
