import { Bytes, region } from "./memory";

export const BROADCAST: u16 = 0xffff;

const FRAME_VERSION: u32 = 1;

/** A frame's first byte, for a `kind` below 16. Kinds 14 and 15 belong to the layers beneath a protocol. */
export function frameType(kind: u32): u8 {
  return <u8>((FRAME_VERSION << 4) | kind);
}

/** The block through which every call passes its arguments and results. */
@unmanaged
export class Io {
  timeUs: u64;
  length: u32;
  peer: u16;
  rumors: u16;
  tag: u32;
  private reserved: u32;

  @inline get data(): Bytes {
    return region<Bytes>(changetype<usize>(this), offsetof<Io>());
  }

  /** Whether `data` is a frame of this version and `kind`. */
  @inline holds(kind: u32): bool {
    return this.length > 0 && this.data.get<u8>(0) == frameType(kind);
  }

  /** Starts an outgoing frame. */
  begin(kind: u32, destination: u32): void {
    this.data.set<u8>(0, frameType(kind));
    this.length = 1;
    this.peer = <u16>destination;
    this.rumors = 0;
  }

  append<T>(field: T): void {
    this.data.set<T>(this.length, field);
    this.length += sizeof<T>();
  }

  appendBytes(source: Bytes, length: u32): void {
    this.data.from(this.length).copyFrom(source, length);
    this.length += length;
  }
}
