import { AllToAll } from "../epidemic/all-to-all";
import { Fragmented } from "../link/fragmented";

export type Protocol = Fragmented<AllToAll>;
