import { CanettiRabin } from "../epidemic/canetti-rabin";
import { Sears } from "../epidemic/epidemic";

export type Protocol = CanettiRabin<Sears>;
