export { BeGossip as Protocol } from "../gossip/be";
