export { Raft as Protocol } from "../agreement/raft";
