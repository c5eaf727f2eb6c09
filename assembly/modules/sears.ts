import { Sears } from "../epidemic/epidemic";
import { Gossip } from "../epidemic/gossip";

export type Protocol = Gossip<Sears>;
