import { Tears } from "../epidemic/tears";
import { Gossip } from "../epidemic/gossip";

export type Protocol = Gossip<Tears>;
