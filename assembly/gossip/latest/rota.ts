import { Bitset, NONE } from "../../core/bitset";

/** The first member of `set` from `start` on, going round to 0 after the last, or NONE. Taking turns starves nobody. */
export function nextInTurn(set: Bitset, bits: u32, start: u32): i32 {
  for (let at = start; at < bits; at = (at | 31) + 1) {
    const rest = set.word(at >> 5) >> at;
    if (rest != 0) return at + ctz(rest);
  }
  return start == 0 ? NONE : nextInTurn(set, bits, 0);
}
