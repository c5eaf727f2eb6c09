import { NONE } from "./bitset";
import { Config } from "./config";
import { Row, aligned, region } from "./memory";

/** The provisioned neighbours, in ascending order. Protocols index their own tables by a neighbour's slot here. */
@unmanaged
export class Neighbours {
  count: u16;

  static sizeFor(config: Config): u32 {
    return aligned(offsetof<Neighbours>() + 2 * <u32>config.slots, 4);
  }

  @inline private get ids(): Row<u16> {
    return region<Row<u16>>(changetype<usize>(this), offsetof<Neighbours>());
  }

  init(config: Config): void {
    this.count = config.neighbourCount;
    for (let slot: u32 = 0; slot < this.count; slot++) this.ids[slot] = config.neighbours[slot];
  }

  @inline idAt(slot: u32): u32 {
    return this.ids[slot];
  }

  /** The slot of neighbour `id`, or NONE. */
  slotOf(id: u32): i32 {
    let first: u32 = 0;
    let span: u32 = this.count;
    if (span == 0) return NONE;
    while (span > 1) {
      const half = span >> 1;
      first += select<u32>(half, 0, this.idAt(first + half) <= id);
      span -= half;
    }
    return this.idAt(first) == id ? first : NONE;
  }
}
