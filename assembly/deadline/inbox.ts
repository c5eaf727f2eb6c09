import { Config } from "../core/config";
import { Io } from "../core/io";
import { Bytes, Row, region } from "../core/memory";
import { CHANGED, OK } from "../core/status";
import { ValueStore } from "../core/value-store";

/** The rumor that each origin delivered last, and the serials of a few before it, since relays bring most rumors twice. */
@unmanaged
export class Inbox {
  private valuesAt: u32;
  /** Serials remembered for each origin, besides the one that `read` gives. */
  private depth: u32;

  static sizeFor(config: Config, depth: u32): u32 {
    return offsetof<Inbox>() + 4 * (1 + depth) * config.capacity + ValueStore.sizeFor(config);
  }

  init(config: Config, depth: u32): void {
    this.depth = depth;
    this.valuesAt = offsetof<Inbox>() + 4 * (1 + depth) * config.capacity;
    this.values.init(config);
  }

  /** For a rumor that cannot come again. */
  deliver(origin: u32, serial: u32, value: Bytes): i32 {
    this.serialsOf(origin)[0] = serial;
    this.values.put(origin, value);
    return CHANGED;
  }

  /** `serial` is never 0, which marks an empty place. */
  deliverOnce(origin: u32, serial: u32, value: Bytes): i32 {
    const serials = this.serialsOf(origin);
    for (let place: u32 = 1; place <= this.depth; place++) if (serials[place] == serial) return OK;
    for (let place = this.depth; place > 1; place--) serials[place] = serials[place - 1];
    serials[1] = serial;
    return this.deliver(origin, serial, value);
  }

  read(io: Io): i32 {
    const status = this.values.read(io);
    if (status == OK) io.tag = this.serialsOf(io.peer)[0];
    return status;
  }

  @inline get values(): ValueStore {
    return region<ValueStore>(changetype<usize>(this), this.valuesAt);
  }

  @inline private serialsOf(origin: u32): Row<u32> {
    return region<Row<u32>>(changetype<usize>(this), offsetof<Inbox>() + 4 * (1 + this.depth) * origin);
  }
}
