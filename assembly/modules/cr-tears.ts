import { CanettiRabin } from "../epidemic/canetti-rabin";
import { Tears } from "../epidemic/tears";

export type Protocol = CanettiRabin<Tears>;
