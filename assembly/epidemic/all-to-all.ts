import { Bitset, NONE } from "../core/bitset";
import { AT_ONCE, NEVER } from "../core/clock";
import { Config } from "../core/config";
import { BROADCAST, Io } from "../core/io";
import { region } from "../core/memory";
import { CHANGED, Counter, Fault, OK } from "../core/status";
import { ValueStore } from "../core/value-store";

const VALUE: u32 = 0;

/** The baseline: each node sends its own value to every other, once, and relays nothing. */
@unmanaged
export class AllToAll {
  private valuesAt: u32;
  private id: u16;
  private mustBroadcast: bool;
  private padding: u8;

  moduleId(): u32 {
    return 0x0c01;
  }

  leastMtu(config: Config): u32 {
    return 1 + config.valueBytes;
  }

  stateSize(config: Config): i32 {
    if (config.mtu < this.leastMtu(config)) return Fault.MtuTooSmall;
    return offsetof<AllToAll>() + Bitset.sizeFor(config.capacity) + ValueStore.sizeFor(config);
  }

  init(config: Config, _nowUs: u64): void {
    this.id = config.id;
    this.valuesAt = offsetof<AllToAll>() + Bitset.sizeFor(config.capacity);
    this.values.init(config);
  }

  submit(io: Io): i32 {
    if (io.length != this.values.valueBytes) return Fault.BadValue;
    if (this.values.known.has(this.id)) return Fault.AlreadySubmitted;
    this.values.put(this.id, io.data);
    this.mustBroadcast = true;
    return CHANGED;
  }

  receive(io: Io): i32 {
    const values = this.values;
    if (!io.holds(VALUE) || io.length != 1 + <u32>values.valueBytes) return Fault.BadFrame;
    if (io.peer >= values.capacity || io.peer == this.id) return Fault.UnknownPeer;
    if (values.known.has(io.peer)) return OK;
    values.put(io.peer, io.data.from(1));
    return CHANGED;
  }

  poll(io: Io): i32 {
    const peer = this.mustBroadcast ? <i32>BROADCAST : this.owed.first(this.values.capacity);
    if (peer == NONE) return OK;
    if (!this.mustBroadcast) this.owed.remove(peer);
    this.mustBroadcast = false;
    io.begin(VALUE, peer);
    io.appendBytes(this.values.valueOf(this.id), this.values.valueBytes);
    io.rumors = 1;
    return OK;
  }

  nextDeadline(): u64 {
    return this.mustBroadcast || this.owed.first(this.values.capacity) != NONE ? AT_ONCE : NEVER;
  }

  forgetPeer(peer: u32): void {
    if (this.values.known.has(this.id)) this.owed.add(peer);
  }

  read(io: Io): i32 {
    return this.values.read(io);
  }

  takeChange(): i32 {
    return this.values.takeChange();
  }

  counter(which: u32): u32 {
    return which == Counter.Known ? this.values.count : 0;
  }

  /** Peers that may have missed the value. */
  @inline private get owed(): Bitset {
    return region<Bitset>(changetype<usize>(this), offsetof<AllToAll>());
  }

  @inline private get values(): ValueStore {
    return region<ValueStore>(changetype<usize>(this), this.valuesAt);
  }
}
