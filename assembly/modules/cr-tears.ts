import { CanettiRabin } from "../epidemic/canetti-rabin";
import { Tears } from "../epidemic/tears";
import { Fragmented } from "../link/fragmented";

export type Protocol = Fragmented<CanettiRabin<Tears>>;
