import { Bitset, NONE } from "./bitset";
import { Config } from "./config";
import { Io } from "./io";
import { Bytes, aligned, region } from "./memory";
import { Fault, OK } from "./status";

/** One value an origin, which origins are known, and which changes the host has yet to see. */
@unmanaged
export class ValueStore {
  capacity: u16;
  valueBytes: u16;
  /** How many origins are known. */
  count: u16;
  private setBytes: u16;

  static sizeFor(config: Config): u32 {
    const values = <u32>config.capacity * config.valueBytes;
    return offsetof<ValueStore>() + 2 * Bitset.sizeFor(config.capacity) + aligned(values, 4);
  }

  init(config: Config): void {
    this.capacity = config.capacity;
    this.valueBytes = config.valueBytes;
    this.setBytes = <u16>Bitset.sizeFor(config.capacity);
  }

  @inline get known(): Bitset {
    return region<Bitset>(changetype<usize>(this), offsetof<ValueStore>());
  }

  @inline private get unreported(): Bitset {
    return region<Bitset>(changetype<usize>(this.known), this.setBytes);
  }

  @inline valueOf(origin: u32): Bytes {
    return region<Bytes>(changetype<usize>(this.known), 2 * <u32>this.setBytes + origin * this.valueBytes);
  }

  /** Stores `origin`'s value, in place of any earlier one. */
  put(origin: u32, value: Bytes): void {
    if (!this.known.has(origin)) this.count++;
    this.known.add(origin);
    this.unreported.add(origin);
    this.valueOf(origin).copyFrom(value, this.valueBytes);
  }

  /** Serves the `read` export. */
  read(io: Io): i32 {
    if (io.peer >= this.capacity || !this.known.has(io.peer)) return Fault.Absent;
    io.length = this.valueBytes;
    io.data.copyFrom(this.valueOf(io.peer), this.valueBytes);
    return OK;
  }

  /** Serves the `next_change` export: an origin that changed since it was last taken, or NONE. */
  takeChange(): i32 {
    const origin = this.unreported.first(this.capacity);
    if (origin != NONE) this.unreported.remove(origin);
    return origin;
  }
}
