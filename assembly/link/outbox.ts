import { BROADCAST, Io } from "../core/io";
import { Bytes, aligned, region } from "../core/memory";

/** A frame of the inner protocol that some neighbour has yet to acknowledge. */
@unmanaged
export class Parcel {
  sequence: u32;
  length: u32;
  /** A neighbour's slot, or BROADCAST. */
  to: u16;
  rumors: u16;
  /** How many neighbours still need it. */
  waiting: u16;
  /** It has been broadcast, so a neighbour may have it before its turn comes. */
  aired: bool;

  static sizeFor(length: u32): u32 {
    return aligned(offsetof<Parcel>(), 4) + aligned(length, 4);
  }

  @inline get body(): Bytes {
    return region<Bytes>(changetype<usize>(this), Parcel.sizeFor(0));
  }

  @inline isFor(slot: u32): bool {
    return this.to == slot || this.to == BROADCAST;
  }
}

/** The pool that all neighbours share: parcels packed end to end, oldest first, so small frames take little room. */
@unmanaged
export class Outbox {
  private usedBytes: u32;
  private roomBytes: u32;

  init(roomBytes: u32): void {
    this.roomBytes = roomBytes;
    this.usedBytes = 0;
  }

  clear(): void {
    this.usedBytes = 0;
  }

  @inline fits(length: u32): bool {
    return this.usedBytes + Parcel.sizeFor(length) <= this.roomBytes;
  }

  add(frame: Io, sequence: u32, to: u32): Parcel {
    const parcel = this.at(this.usedBytes);
    parcel.sequence = sequence;
    parcel.length = frame.length;
    parcel.to = <u16>to;
    parcel.rumors = frame.rumors;
    parcel.waiting = 0;
    parcel.aired = false;
    parcel.body.copyFrom(frame.data, frame.length);
    this.usedBytes += Parcel.sizeFor(frame.length);
    return parcel;
  }

  /** The oldest parcel for `slot` that is numbered `sequence` or later. */
  find(slot: u32, sequence: u32): Parcel | null {
    for (let at: u32 = 0; at < this.usedBytes; at += Parcel.sizeFor(this.at(at).length)) {
      const parcel = this.at(at);
      if (parcel.isFor(slot) && <i32>(parcel.sequence - sequence) >= 0) return parcel;
    }
    return null;
  }

  /** Removes `parcel` if nobody needs it. That moves the later ones. */
  tidy(parcel: Parcel): void {
    if (parcel.waiting > 0) return;
    const size = Parcel.sizeFor(parcel.length);
    const at = <u32>(changetype<usize>(parcel) - changetype<usize>(this.at(0)));
    this.usedBytes -= size;
    changetype<Bytes>(parcel).copyFrom(changetype<Bytes>(parcel).from(size), this.usedBytes - at);
  }

  @inline private at(offset: u32): Parcel {
    return region<Parcel>(changetype<usize>(this), offsetof<Outbox>() + offset);
  }
}
