export { MoGossip as Protocol } from "../gossip/mo";
