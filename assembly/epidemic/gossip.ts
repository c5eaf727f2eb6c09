import { Config } from "../core/config";
import { Io } from "../core/io";
import { CHANGED, Counter, Fault, OK } from "../core/status";

const FIRST_PROTOCOL_NUMBER: u32 = 13;

/** One instance of Ears, Sears or Tears, on the nodes' own values. */
@unmanaged
export class Gossip<S> {
  moduleId(): u32 {
    return ((FIRST_PROTOCOL_NUMBER + this.spreader.ordinal) << 8) | 1;
  }

  leastMtu(config: Config): u32 {
    return this.spreader.smallestFrame(config);
  }

  stateSize(config: Config): i32 {
    if (config.mtu < this.leastMtu(config)) return Fault.MtuTooSmall;
    return config.faultBound < config.capacity ? this.spreader.sizeFor(config) : Fault.BadFaultBound;
  }

  init(config: Config, nowUs: u64): void {
    this.spreader.init(config, nowUs, 0);
  }

  shareChannel(): void {
    this.spreader.shareChannel();
  }

  submit(io: Io): i32 {
    const spreader = this.spreader;
    if (io.length != spreader.values.valueBytes) return Fault.BadValue;
    if (spreader.hasStarted) return Fault.AlreadySubmitted;
    spreader.start(io.data, io.timeUs);
    return CHANGED;
  }

  receive(io: Io): i32 {
    const spreader = this.spreader;
    if (!spreader.accepts(io)) return Fault.BadFrame;
    if (!spreader.isPeer(io.peer)) return Fault.UnknownPeer;
    const before = spreader.values.count;
    spreader.merge(io);
    return spreader.values.count != before ? CHANGED : OK;
  }

  poll(io: Io): i32 {
    this.spreader.poll(io);
    return OK;
  }

  nextDeadline(): u64 {
    return this.spreader.nextDeadline();
  }

  forgetPeer(peer: u32): void {
    this.spreader.forgetPeer(peer);
  }

  read(io: Io): i32 {
    return this.spreader.values.read(io);
  }

  takeChange(): i32 {
    return this.spreader.values.takeChange();
  }

  counter(which: u32): u32 {
    return which == Counter.Known ? this.spreader.values.count : 0;
  }

  @inline private get spreader(): S {
    return changetype<S>(this);
  }
}
