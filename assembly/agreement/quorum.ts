import { Bitset } from "../core/bitset";
import { Bytes, Row, region } from "../core/memory";

/** A vote for neither 0 nor 1: the papers' "?" and "⊥". */
export const BLANK: u32 = 2;

/** The fewest of `nodes` such that any two such sets share a node. */
export function majorityOf(nodes: u32): u32 {
  return (nodes >> 1) + 1;
}

/** The votes of one exchange: who has been heard, and how many said 0, 1 and BLANK. */
@unmanaged
export class Quorum {
  private zeros: u16;
  private ones: u16;
  private blanks: u16;
  size: u16;

  static sizeFor(nodes: u32): u32 {
    return offsetof<Quorum>() + Bitset.sizeFor(nodes);
  }

  /** Counts each voter once. */
  add(voter: u32, vote: u32): void {
    if (this.voters.has(voter)) return;
    this.voters.add(voter);
    this.counts[vote] += 1;
    this.size++;
  }

  countOf(vote: u32): u32 {
    return this.counts[vote];
  }

  /** The more frequent of 0 and 1. A tie goes to 1. */
  get leader(): u32 {
    return <u32>(this.ones >= this.zeros);
  }

  clear(nodes: u32): void {
    changetype<Bytes>(this).clear(Quorum.sizeFor(nodes));
  }

  @inline private get counts(): Row<u16> {
    return changetype<Row<u16>>(this);
  }

  @inline private get voters(): Bitset {
    return region<Bitset>(changetype<usize>(this), offsetof<Quorum>());
  }
}
