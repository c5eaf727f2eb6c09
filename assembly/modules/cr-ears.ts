import { CanettiRabin } from "../epidemic/canetti-rabin";
import { Ears } from "../epidemic/epidemic";
import { Fragmented } from "../link/fragmented";

export type Protocol = Fragmented<CanettiRabin<Ears>>;
