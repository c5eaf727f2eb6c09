import { Bitset } from "../core/bitset";
import { Bytes, region } from "../core/memory";
import { NodeSet } from "../rounds/node-set";

/** A frame's kind, and what an instance sends in a round. */
export const enum Kind {
  /** The paper's NBR: a Header alone. */
  Greet,
  /** A Header, whatever the schedule adds, and entries to the end. A longer message is several such frames. */
  Rumors,
  /** The sender's own rumor, as a serial and a value, once cooperation has failed to deliver it. */
  Direct,
  /** As Direct, for a rumor that no other node relays, and so cannot arrive twice. */
  Alone,
  /** Never sent: the instance is free. */
  None,
}

/** What follows the type byte of a frame between instances. */
@unmanaged
export class Header {
  /** Of the sender's own rumor. */
  serial: u32;
  /** Instances cooperate if they have the same label and age. */
  label: u16;
  /** The age of the sender's instance. */
  round: u16;
}

/** A rumor in transit, the same in a frame and in an instance's table. */
@unmanaged
export class Entry {
  /** Counts the origin's rumors from a random start, so that a restart does not reuse one. */
  serial: u32;
  origin: u16;

  static sizeFor(nodes: u32, valueBytes: u32): u32 {
    return offsetof<Entry>() + valueBytes + Bitset.sizeFor(nodes);
  }

  @inline get value(): Bytes {
    return region<Bytes>(changetype<usize>(this), offsetof<Entry>());
  }

  /** The destinations not yet known to have been sent it: the paper's D, less its column of `sent`. */
  @inline owed(valueBytes: u32): NodeSet {
    return region<NodeSet>(changetype<usize>(this.value), valueBytes);
  }
}
