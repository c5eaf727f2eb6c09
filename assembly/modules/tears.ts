import { Tears } from "../epidemic/tears";
import { Gossip } from "../epidemic/gossip";
import { Fragmented } from "../link/fragmented";

export type Protocol = Fragmented<Gossip<Tears>>;
