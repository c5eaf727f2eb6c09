export { CoordinatorGossip as Protocol } from "../coordinator/gossip";
