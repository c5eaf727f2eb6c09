import { Bitset } from "../../core/bitset";
import { Row, region } from "../../core/memory";

/** A neighbour that is further behind than this is served from its summary. A power of two. */
const KEPT: u32 = 8;
/** The end, and the origins before it. */
export const LOG_BYTES: u32 = 2 + 2 * KEPT;

/**
 * MO-gossip's log: origins in the order that their values changed, so that one number, a cursor, says how much a
 * neighbour has. Values change without end, so only the tail is kept, and positions wrap.
 */
@unmanaged
export class ChangeLog {
  end: u16;

  @inline private get origins(): Row<u16> {
    return region<Row<u16>>(changetype<usize>(this), offsetof<ChangeLog>());
  }

  @inline append(origin: u32): void {
    this.origins[this.end++ & (KEPT - 1)] = <u16>origin;
  }

  /** Adds to `wanted` all that follows `cursor`, if the log still has it. */
  replay(cursor: u16, wanted: Bitset): void {
    if (<u16>(this.end - cursor) > KEPT) return;
    for (; cursor != this.end; cursor++) wanted.add(this.origins[cursor & (KEPT - 1)]);
  }

  /** A cursor for a neighbour of which nothing is known. */
  get lost(): u16 {
    return this.end - <u16>KEPT - 1;
  }
}
