import { Io } from "../core/io";
import { Bytes, aligned, region } from "../core/memory";

export const FRAGMENT: u32 = 14;
export const FRAGMENT_HEADER_BYTES: u32 = 7;

/** A view of a frame: its type, the message's number and length, this part's offset (u16 each), and the part. */
@unmanaged
export class Fragment extends Io {
  @inline static of(io: Io): Fragment {
    return changetype<Fragment>(io);
  }

  @inline get number(): u16 {
    return this.data.get<u16>(1);
  }

  @inline get messageBytes(): u32 {
    return this.data.get<u16>(3);
  }

  @inline get offset(): u32 {
    return this.data.get<u16>(5);
  }

  @inline get part(): Bytes {
    return this.data.from(FRAGMENT_HEADER_BYTES);
  }

  @inline get partBytes(): u32 {
    return this.length - FRAGMENT_HEADER_BYTES;
  }

  isWellFormed(largestBytes: u32): bool {
    if (this.length <= FRAGMENT_HEADER_BYTES) return false;
    return this.messageBytes <= largestBytes && this.offset + this.partBytes <= this.messageBytes;
  }

  write(destination: u32, message: Io, number: u16, offset: u32, partBytes: u32): void {
    this.begin(FRAGMENT, destination);
    this.append<u16>(number);
    this.append<u16>(<u16>message.length);
    this.append<u16>(<u16>offset);
    this.appendBytes(message.data.from(offset), partBytes);
    if (offset == 0) this.rumors = message.rumors;
  }
}

/** Room for one message that is arriving in order from one sender. */
@unmanaged
export class Reassembly {
  /** From then on another sender may have it. 0 while it is empty. */
  freeAtUs: u64;
  private filledBytes: u32;
  private number: u32;

  static sizeFor(largestBytes: u32): u32 {
    return offsetof<Reassembly>() + offsetof<Io>() + aligned(largestBytes, 8);
  }

  /** The inner protocol reads the message here. */
  @inline get message(): Io {
    return region<Io>(changetype<usize>(this), offsetof<Reassembly>());
  }

  @inline get isInUse(): bool {
    return this.freeAtUs != 0;
  }

  begin(fragment: Fragment): void {
    this.filledBytes = 0;
    this.number = fragment.number;
    this.message.peer = fragment.peer;
    this.message.length = fragment.messageBytes;
  }

  expects(fragment: Fragment): bool {
    const isSame = this.number == fragment.number && this.message.length == fragment.messageBytes;
    return isSame && this.filledBytes == fragment.offset;
  }

  /** Returns whether that completes the message. */
  add(fragment: Fragment): bool {
    this.message.data.from(this.filledBytes).copyFrom(fragment.part, fragment.partBytes);
    this.message.timeUs = fragment.timeUs;
    this.filledBytes += fragment.partBytes;
    return this.filledBytes == this.message.length;
  }
}
