/** Scrambles a word so that every input bit affects every output bit. Also a keyed function: `mix(key ^ mix(x))`. */
export function mix(word: u32): u32 {
  word = (word ^ (word >> 16)) * 0x21f0aaad;
  word = (word ^ (word >> 15)) * 0x735a2d97;
  return word ^ (word >> 15);
}

/** A counter-based generator of four bytes. Any seed is a good seed. */
@unmanaged
export class Random {
  seed: u32;

  next(): u32 {
    this.seed += 0x9e3779b9;
    return mix(this.seed);
  }

  /** A number in `0 .. bound-1`, or 0 if `bound` is 0. */
  below(bound: u32): u32 {
    return <u32>((<u64>this.next() * bound) >> 32);
  }
}

// Starts at -1 because WAMR takes a mutable global with a low first value for a stack pointer, and polices it.
let current: usize = <usize>-1;

/** Selects the generator of the node that is being called. */
export function useRandom(generator: Random): void {
  current = changetype<usize>(generator);
}

/** The generator of the node that is being called. It lives in the node's state, so runs replay. */
export function random(): Random {
  return changetype<Random>(current);
}
