import { Config } from "./config";
import { Io } from "./io";
import { Bytes, region } from "./memory";
import { ValueStore } from "./value-store";

const HEADER_BYTES: u32 = 1;

/** One entry of a frame: an origin, then its value. */
@unmanaged
export class Rumor {
  origin: u16;

  @inline get value(): Bytes {
    return region<Bytes>(changetype<usize>(this), offsetof<Rumor>());
  }
}

/** A view of a frame that is a type byte and then rumors to its end. */
@unmanaged
export class RumorFrame extends Io {
  @inline static of(io: Io): RumorFrame {
    return changetype<RumorFrame>(io);
  }

  /** How many rumors fit in a frame; 0 if the MTU is too small for one. */
  static room(config: Config): u32 {
    if (config.mtu < HEADER_BYTES) return 0;
    return min<u32>((config.mtu - HEADER_BYTES) / (offsetof<Rumor>() + config.valueBytes), config.capacity);
  }

  @inline at(index: u32, values: ValueStore): Rumor {
    return changetype<Rumor>(this.data.from(HEADER_BYTES + index * (offsetof<Rumor>() + values.valueBytes)));
  }

  /** The number of rumors, or -1 if one is cut short or names an origin that `values` cannot hold. */
  check(values: ValueStore): i32 {
    const rumorBytes = <u32>offsetof<Rumor>() + values.valueBytes;
    const count = (this.length - HEADER_BYTES) / rumorBytes;
    if (HEADER_BYTES + count * rumorBytes != this.length) return -1;
    for (let index: u32 = 0; index < count; index++) {
      if (this.at(index, values).origin >= values.capacity) return -1;
    }
    return count;
  }

  @inline push(origin: u32, values: ValueStore): void {
    const rumor = changetype<Rumor>(this.data.from(this.length));
    rumor.origin = <u16>origin;
    rumor.value.copyFrom(values.valueOf(origin), values.valueBytes);
    this.length += <u32>offsetof<Rumor>() + values.valueBytes;
    this.rumors++;
  }
}
