/** What a search returns when it finds nothing. */
export const NONE: i32 = -1;

/** A set of small numbers, one bit each, in whole 32-bit words. Its owner knows how many bits it has. */
@unmanaged
export class Bitset {
  static wordsFor(bits: u32): u32 {
    return (bits + 31) >> 5;
  }

  static sizeFor(bits: u32): u32 {
    return Bitset.wordsFor(bits) << 2;
  }

  @inline word(index: u32): u32 {
    return load<u32>(changetype<usize>(this) + (index << 2));
  }

  @inline setWord(index: u32, word: u32): void {
    store<u32>(changetype<usize>(this) + (index << 2), word);
  }

  // Wasm takes shift counts modulo 32.
  @inline has(member: u32): bool {
    return ((this.word(member >> 5) >> member) & 1) != 0;
  }

  @inline add(member: u32): void {
    this.setWord(member >> 5, this.word(member >> 5) | (1 << member));
  }

  @inline remove(member: u32): void {
    this.setWord(member >> 5, this.word(member >> 5) & ~(1 << member));
  }

  @inline put(member: u32, isIn: bool): void {
    this.setWord(member >> 5, (this.word(member >> 5) & ~(1 << member)) | ((<u32>isIn) << member));
  }

  clear(bits: u32): void {
    for (let index: u32 = 0; index << 5 < bits; index++) this.setWord(index, 0);
  }

  addAll(other: Bitset, bits: u32): void {
    for (let index: u32 = 0; index < Bitset.wordsFor(bits); index++) {
      this.setWord(index, this.word(index) | other.word(index));
    }
  }

  count(bits: u32): u32 {
    let members: u32 = 0;
    for (let index: u32 = 0; index < Bitset.wordsFor(bits); index++) members += popcnt(this.word(index));
    return members;
  }

  removeAll(other: Bitset, bits: u32): void {
    for (let index: u32 = 0; index << 5 < bits; index++) this.setWord(index, this.word(index) & ~other.word(index));
  }

  /** Makes this every number below `bits`. */
  fill(bits: u32): void {
    for (let index: u32 = 0; index < bits >> 5; index++) this.setWord(index, u32.MAX_VALUE);
    if (bits & 31) this.setWord(bits >> 5, (1 << bits) - 1);
  }

  /** The member that has `rank` others below it. There must be one. */
  nth(rank: u32): u32 {
    let index: u32 = 0;
    for (; popcnt(this.word(index)) <= rank; index++) rank -= popcnt(this.word(index));
    let word = this.word(index);
    for (; rank > 0; rank--) word &= word - 1;
    return (index << 5) + ctz(word);
  }

  /** The least member, or NONE. */
  first(bits: u32): i32 {
    for (let index: u32 = 0; index << 5 < bits; index++) {
      const word = this.word(index);
      if (word != 0) return (index << 5) + ctz(word);
    }
    return NONE;
  }
}
