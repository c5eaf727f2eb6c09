export { Trickle as Protocol } from "../gossip/trickle";
