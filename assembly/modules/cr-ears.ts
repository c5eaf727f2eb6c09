import { CanettiRabin } from "../epidemic/canetti-rabin";
import { Ears } from "../epidemic/epidemic";

export type Protocol = CanettiRabin<Ears>;
