import { Bitset, NONE } from "../core/bitset";
import { Io } from "../core/io";
import { Bytes } from "../core/memory";
import { random } from "../core/random";

/** A Bitset with what rounds need to pick and walk their recipients. It goes into frames as it lies in memory. */
@unmanaged
export class NodeSet extends Bitset {
  /** Adds `from .. to-1`. */
  addRange(from: u32, to: u32): void {
    for (let member = from; member < to; member++) this.add(member);
  }

  copy(other: Bitset, bits: u32): void {
    changetype<Bytes>(this).copyFrom(changetype<Bytes>(other), Bitset.sizeFor(bits));
  }

  @inline keepOnly(other: Bitset, bits: u32): void {
    for (let index: u32 = 0; index << 5 < bits; index++) this.setWord(index, this.word(index) & other.word(index));
  }

  isEmpty(bits: u32): bool {
    return this.first(bits) == NONE;
  }

  /** The least member that is `from` or more, or NONE. */
  @inline next(from: u32, bits: u32): i32 {
    let found = NONE;
    for (; from < bits; from = (from | 31) + 1) {
      const rest = this.word(from >> 5) >> from;
      if (rest == 0) continue;
      found = from + ctz(rest);
      break;
    }
    return found;
  }

  /** The member that follows `id` round the ring of ids, or NONE. Senders that go in this order do not all queue for one. */
  after(id: u32, bits: u32): i32 {
    const member = this.next(id + 1, bits);
    return member != NONE ? member : this.first(bits);
  }

  /** A random member, or NONE. */
  draw(bits: u32): i32 {
    const members = this.count(bits);
    return members == 0 ? NONE : this.nth(random().below(members));
  }

  /** Adds a random choice of `count` different numbers below `bits`, by Floyd's method if the set starts empty. */
  addRandom(count: u32, bits: u32): void {
    for (let last = bits - min(count, bits); last < bits; last++) {
      const member = random().below(last + 1);
      this.add(this.has(member) ? last : member);
    }
  }

  /** Whether a set that came in a frame names only nodes that exist. */
  @inline isWithin(bits: u32): bool {
    return (bits & 31) == 0 || this.word(bits >> 5) >> bits == 0;
  }

  appendTo(io: Io, bits: u32): void {
    io.appendBytes(changetype<Bytes>(this), Bitset.sizeFor(bits));
  }
}
