import { Row, region } from "./memory";
import { Fault, OK } from "./status";

const VERSION: u8 = 1;
const RESTARTED: u8 = 1;
const OPTION_SLOTS: u32 = 12;
const NEIGHBOURS_AT: u32 = 128;

const MAX_CAPACITY: u32 = 16384;
const MAX_SLOTS: u32 = 4095;
const MAX_VALUE_BYTES: u32 = 1024;
const MAX_MTU: u32 = 1 << 24;
/** Nine years of microseconds: small enough that no sum of times overflows. */
const MAX_OPTION: u64 = ((<u64>1) << 48) - 1;

/** What a node is told at start. docs/module-interface.md describes each field. */
@unmanaged
export class Config {
  private version: u8;
  private flags: u8;
  id: u16;
  capacity: u16;
  slots: u16;
  neighbourCount: u16;
  valueBytes: u16;
  mtu: u32;
  seed: u32;
  sharedSeed: u32;
  frameUs: u32;
  faultBound: u16;
  private wrapIn: u16;

  /** The node ran before, and has lost its state. */
  get restarted(): bool {
    return (this.flags & RESTARTED) != 0;
  }

  /** Where a counter that wraps starts: at `usual`, unless a test wants to see the wrap without waiting years for it. */
  firstCount(usual: u32): u32 {
    return this.wrapIn == 0 || this.restarted ? usual : 0 - <u32>this.wrapIn;
  }

  get neighbours(): Row<u16> {
    return region<Row<u16>>(changetype<usize>(this), NEIGHBOURS_AT);
  }

  option(slot: u32, fallback: u64): u64 {
    const value = region<Row<u64>>(changetype<usize>(this), offsetof<Config>())[slot];
    return value != 0 ? value : fallback;
  }

  /** Checks what every protocol relies on, in a configuration of `length` bytes. */
  check(length: u32): i32 {
    if (length < NEIGHBOURS_AT || this.version != VERSION) return Fault.BadConfig;
    if (length != NEIGHBOURS_AT + 2 * <u32>this.neighbourCount) return Fault.BadConfig;
    if (this.id >= this.capacity || this.valueBytes == 0 || this.frameUs == 0) return Fault.BadConfig;
    if (this.capacity > MAX_CAPACITY || this.valueBytes > MAX_VALUE_BYTES || this.mtu > MAX_MTU) return Fault.OverLimit;
    if (this.slots > MAX_SLOTS || this.neighbourCount > this.slots) return Fault.OverLimit;
    for (let slot: u32 = 0; slot < OPTION_SLOTS; slot++) {
      if (this.option(slot, 0) > MAX_OPTION) return Fault.OverLimit;
    }
    let previous = -1;
    for (let slot: u32 = 0; slot < this.neighbourCount; slot++) {
      const id = this.neighbours[slot];
      if (<i32>id <= previous || id == this.id || id >= this.capacity) return Fault.BadConfig;
      previous = id;
    }
    return OK;
  }
}
