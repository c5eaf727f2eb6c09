import { Ears } from "../epidemic/epidemic";
import { Gossip } from "../epidemic/gossip";
import { Fragmented } from "../link/fragmented";

export type Protocol = Fragmented<Gossip<Ears>>;
