// What the link adds to a frame. It goes at the end, so that the inner protocol reads its own part in place:
//
//   body | addressees, a bit an id (if Listed) | acknowledgements | sequence number (if Numbered) | count | flags
//
// The body is the inner protocol's frame, or the one byte of an EMPTY one.

import { Io } from "../core/io";
import { Bytes } from "../core/memory";

/** The kind of a frame that has nothing for the inner protocol. */
export const EMPTY: u32 = 15;

export const enum Flag {
  /** It has a sequence number, and asks for an acknowledgement. */
  Numbered = 1,
  /** It names its addressees. Otherwise whoever receives it is one. */
  Listed = 2,
  /** It is for every neighbour, so one that has the frame before it may take it without being named. */
  ForAll = 4,
  /** It went to several neighbours at once, so their acknowledgements should not. */
  Shared = 8,
}

const FLAG_BITS: u32 = 15;
const VERSION: u32 = 0x10;
const SEQUENCE_BYTES: u32 = 4;
const END_BYTES: u32 = 2;
const ACK_BYTES: u32 = 6;

/** What every frame has room for: its number and one acknowledgement. */
export const TRAILER_BYTES: u32 = ACK_BYTES + SEQUENCE_BYTES + END_BYTES;

/** "I have all that `id` sent me, up to `sequence`." */
@unmanaged
export class Ack {
  sequence: u32;
  id: u16;
}

export function listBytes(capacity: u32): u32 {
  return (capacity + 7) >> 3;
}

/** A view of a frame from its end. */
@unmanaged
export class LinkFrame extends Io {
  @inline static of(io: Io): LinkFrame {
    return changetype<LinkFrame>(io);
  }

  /** The length of the body, or 0 if the frame is malformed. The other readers rely on it. */
  check(capacity: u32): u32 {
    if (this.length <= END_BYTES || (this.flags & ~FLAG_BITS) != VERSION) return 0;
    const length = <i32>this.acksAt - (this.has(Flag.Listed) ? listBytes(capacity) : 0);
    if (length <= 0) return 0;
    const isSound = this.holds(EMPTY) ? length == 1 : this.has(Flag.Numbered);
    return isSound ? length : 0;
  }

  @inline has(flag: Flag): bool {
    return (this.flags & flag) != 0;
  }

  @inline get sequence(): u32 {
    return this.data.get<u32>(this.length - END_BYTES - SEQUENCE_BYTES);
  }

  addresses(id: u32, bodyLength: u32): bool {
    return !this.has(Flag.Listed) || ((this.data.get<u8>(bodyLength + (id >> 3)) >> (<u8>id)) & 1) != 0;
  }

  /** The acknowledgement that is meant for `id`, if any. */
  ackFor(id: u32): Ack | null {
    const acks = this.data.from(this.acksAt);
    for (let index: u32 = 0; index < this.ackCount; index++) {
      const ack = changetype<Ack>(acks.from(index * ACK_BYTES));
      if (ack.id == id) return ack;
    }
    return null;
  }

  /** Appends a list of addressees that names nobody yet. */
  appendList(capacity: u32): Bytes {
    const list = this.data.from(this.length);
    list.clear(listBytes(capacity));
    this.length += listBytes(capacity);
    return list;
  }

  @inline static name(list: Bytes, id: u32): void {
    list.set<u8>(id >> 3, list.get<u8>(id >> 3) | (1 << (<u8>id)));
  }

  /** How many acknowledgements can still be appended. */
  ackRoom(mtu: u32): u32 {
    return min<u32>((mtu - this.length - SEQUENCE_BYTES - END_BYTES) / ACK_BYTES, u8.MAX_VALUE);
  }

  appendAck(id: u32, sequence: u32): void {
    this.append<u32>(sequence);
    this.append<u16>(<u16>id);
  }

  finish(flags: u32, sequence: u32, ackCount: u32): void {
    if (flags & Flag.Numbered) this.append<u32>(sequence);
    this.append<u8>(<u8>ackCount);
    this.append<u8>(<u8>(VERSION | flags));
  }

  @inline private get flags(): u32 {
    return this.data.get<u8>(this.length - 1);
  }

  @inline private get ackCount(): u32 {
    return this.data.get<u8>(this.length - END_BYTES);
  }

  private get acksAt(): u32 {
    return this.length - END_BYTES - (this.has(Flag.Numbered) ? SEQUENCE_BYTES : 0) - this.ackCount * ACK_BYTES;
  }
}
