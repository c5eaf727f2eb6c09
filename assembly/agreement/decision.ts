import { NONE } from "../core/bitset";
import { Io } from "../core/io";
import { Bytes, aligned, region } from "../core/memory";
import { CHANGED, Fault, OK, PERSIST } from "../core/status";

/** A node's latest decision, which hosts read as origin 0. */
@unmanaged
export class Decision {
  instance: u32;
  valueBytes: u16;
  isMade: bool;
  private unreported: bool;

  static sizeFor(valueBytes: u32): u32 {
    return offsetof<Decision>() + aligned(valueBytes, 4);
  }

  @inline get value(): Bytes {
    return region<Bytes>(changetype<usize>(this), offsetof<Decision>());
  }

  /** Whether `instance`, or a later one, is decided. */
  settles(instance: u32): bool {
    return this.isMade && this.instance >= instance;
  }

  /** Returns the status of a call that decides. */
  make(instance: u32, value: Bytes): i32 {
    this.instance = instance;
    this.value.copyFrom(value, this.valueBytes);
    this.isMade = this.unreported = true;
    return CHANGED | PERSIST;
  }

  /** Serves the `read` export. */
  read(io: Io): i32 {
    if (io.peer != 0 || !this.isMade) return Fault.Absent;
    io.tag = this.instance;
    io.length = this.valueBytes;
    io.data.copyFrom(this.value, this.valueBytes);
    return OK;
  }

  /** Serves the `next_change` export. */
  takeChange(): i32 {
    if (!this.unreported) return NONE;
    this.unreported = false;
    return 0;
  }
}
