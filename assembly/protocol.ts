// Stands in for the module being built, so that editors can follow abi.ts. The build replaces this file's text.
export { Protocol } from "./modules/mo";
