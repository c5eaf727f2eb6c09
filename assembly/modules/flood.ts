export { Flood as Protocol } from "../gossip/flood";
