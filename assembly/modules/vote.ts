export { Vote as Protocol } from "../agreement/vote/vote";
