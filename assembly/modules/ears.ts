import { Ears } from "../epidemic/epidemic";
import { Gossip } from "../epidemic/gossip";

export type Protocol = Gossip<Ears>;
