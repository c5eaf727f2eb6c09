import { CanettiRabin } from "../epidemic/canetti-rabin";
import { Sears } from "../epidemic/epidemic";
import { Fragmented } from "../link/fragmented";

export type Protocol = Fragmented<CanettiRabin<Sears>>;
