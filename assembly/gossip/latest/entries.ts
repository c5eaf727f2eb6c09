import { Io, frameType } from "../../core/io";
import { Bytes } from "../../core/memory";
import { Age, Replica, idBytesFor } from "./replica";

/** The low two bits of a frame's kind give the width of its versions, less one. */
export const WIDTH_BITS: u32 = 3;

export function largestEntryBytes(capacity: u32, valueBytes: u32): u32 {
  return idBytesFor(capacity) + 4 + valueBytes;
}

/** The kind of a frame that can carry any of the replica's versions. */
export function kindFor(replica: Replica): u32 {
  return (31 - clz(replica.versionBits | 1)) >> 3;
}

/** A view of a frame that ends in entries: an origin, a version and a value each, with no wider numbers than they need. */
@unmanaged
export class EntryFrame extends Io {
  @inline get kind(): u32 {
    return this.data.get<u8>(0) & 15;
  }

  @inline get versionBytes(): u32 {
    return (this.kind & WIDTH_BITS) + 1;
  }

  entryBytes(replica: Replica): u32 {
    return replica.idBytes + this.versionBytes + replica.valueBytes;
  }

  /** Whether the frame is of this version, of a kind below `kinds`, and from a possible sender. */
  isSound(kinds: u32, replica: Replica): bool {
    return <u32>this.data.get<u8>(0) - frameType(0) < kinds && this.peer < replica.capacity;
  }

  /** Whether all from `at` on is whole entries of possible origins. A frame shorter than `at` fails. */
  endsInEntries(at: u32, replica: Replica): bool {
    const entryBytes = this.entryBytes(replica);
    while (at + entryBytes <= this.length && this.originAt(at, replica) < replica.capacity) at += entryBytes;
    return at == this.length;
  }

  @inline originAt(at: u32, replica: Replica): u32 {
    return this.data.get<u16>(at) & replica.idMask;
  }

  /** Merges the entry of `origin` that ends at `end`. */
  @inline mergeInto(replica: Replica, origin: u32, end: u32): Age {
    const value: Bytes = this.data.from(end - replica.valueBytes);
    // The word that ends where the value starts has the version at its top.
    return replica.merge(origin, value.get<u32>(-4) >> (32 - 8 * this.versionBytes), value);
  }

  appendEntry(origin: u32, replica: Replica): void {
    const holding = replica.holdingOf(origin);
    this.appendNumber(origin, replica.idBytes);
    this.appendNumber(holding.version, this.versionBytes);
    this.appendBytes(holding.value, replica.valueBytes);
    this.rumors++;
  }

  private appendNumber(number: u32, bytes: u32): void {
    for (; bytes > 0; bytes--, number >>= 8) this.append<u8>(<u8>number);
  }
}
