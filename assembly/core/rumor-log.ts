import { Config } from "./config";
import { Bytes, Row, aligned, region } from "./memory";
import { ValueStore } from "./value-store";

/**
 * The rumors of a ValueStore in the order they were learnt. It only grows, so one number, a cursor, says how much of it
 * a neighbour has.
 */
@unmanaged
export class RumorLog {
  static sizeFor(config: Config): u32 {
    return aligned(2 * <u32>config.capacity, 4);
  }

  @inline private get origins(): Row<u16> {
    return region<Row<u16>>(changetype<usize>(this), 0);
  }

  @inline originAt(position: u32): u32 {
    return this.origins[position];
  }

  /** Appends a rumor unless it is known already. */
  @inline learn(values: ValueStore, origin: u32, value: Bytes): void {
    if (values.known.has(origin)) return;
    this.origins[values.count] = <u16>origin;
    values.put(origin, value);
  }
}
