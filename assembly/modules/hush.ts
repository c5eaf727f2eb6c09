export { Hush as Protocol } from "../gossip/hush/hush";
