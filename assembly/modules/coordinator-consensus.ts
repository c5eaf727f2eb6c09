export { CoordinatorConsensus as Protocol } from "../coordinator/consensus";
