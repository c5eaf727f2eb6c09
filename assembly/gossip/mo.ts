// MO-gossip: Protocol 2 of Barroso-Fernández et al., "Optimizing Gossiping for Asynchronous Fault-Prone IoT Networks
// With Memory and Battery Constraints". Numbers in comments are the protocol's lines.

import { Bitset, NONE } from "../core/bitset";
import { AT_ONCE } from "../core/clock";
import { Config } from "../core/config";
import { Io } from "../core/io";
import { region } from "../core/memory";
import { RumorFrame } from "../core/rumor-frame";
import { RumorLog } from "../core/rumor-log";
import { CHANGED, Fault, OK } from "../core/status";
import { PacedGossip } from "./paced-gossip";

const enum Kind {
  Spread,
  Ok,
}

/**
 * The paper's `known` is `log`, by[i] is `values.count`, by[k] is a cursor into the log, and S is `targets`.
 *
 * The paper answers a SPREAD at once; here the OK waits for `poll`. Only the latest frame's rumors are remembered, so an
 * OK that another frame has overtaken may return some rumors to their sender. That keeps memory linear.
 */
@unmanaged
export class MoGossip extends PacedGossip {
  private logAt: u32;
  private heardAt: u32;
  private pendingAt: u32;
  private owedAt: u32;
  /** The neighbour whose frame `heard` describes. */
  private heardFrom: u32;

  moduleId(): u32 {
    return 0x0201;
  }

  stateSize(config: Config): i32 {
    const shared = this.sharedSize(config);
    const sets = Bitset.sizeFor(config.capacity) + 2 * Bitset.sizeFor(config.slots);
    return shared < 0 ? shared : offsetof<MoGossip>() + shared + RumorLog.sizeFor(config) + sets;
  }

  // 3, 5, 6
  init(config: Config, nowUs: u64): void {
    this.logAt = this.initShared(config, nowUs, offsetof<MoGossip>());
    this.heardAt = this.logAt + RumorLog.sizeFor(config);
    this.pendingAt = this.heardAt + Bitset.sizeFor(config.capacity);
    this.owedAt = this.pendingAt + Bitset.sizeFor(config.slots);
  }

  // 1–2
  submit(io: Io): i32 {
    const fault = this.checkValue(io);
    if (fault < 0) return fault;
    this.log.learn(this.values, this.id, io.data);
    this.targetAllButPending(); // 4
    return CHANGED;
  }

  // 8–30
  receive(io: Io): i32 {
    const frame = RumorFrame.of(io);
    const count = io.holds(Kind.Spread) || io.holds(Kind.Ok) ? frame.check(this.values) : -1;
    if (count < 0) return Fault.BadFrame;
    const k = this.neighbours.slotOf(io.peer);
    if (k == NONE) return Fault.UnknownPeer;

    const before = this.values.count;
    this.merge(k, frame, count); // 9–13, 21–25
    if (io.holds(Kind.Spread)) this.owed.add(k);
    else this.pending.remove(k); // 20
    // 26–28. After a SPREAD this only skips rumors that line 14 leaves out.
    let cursor: u32 = this.by[k];
    while (cursor < this.values.count && this.heard.has(this.log.originAt(cursor))) cursor++;
    this.by[k] = <u16>cursor;
    // 17, 29. A new rumor is news to every other neighbour.
    if (this.values.count != before) this.targetAllButPending();
    this.retarget(k);
    return this.values.count != before ? CHANGED : OK;
  }

  poll(io: Io): i32 {
    const owedTo = this.owed.first(this.neighbours.count);
    if (owedTo != NONE) {
      this.send(Kind.Ok, owedTo, RumorFrame.of(io)); // 14–16
      this.owed.remove(owedTo);
      this.retarget(owedTo); // 17
      return OK;
    }

    if (io.timeUs < this.nextSpreadUs()) return OK; // 31
    const k = this.pickTarget(); // 32
    this.send(Kind.Spread, k, RumorFrame.of(io)); // 33, 34, 37
    this.targets.remove(k); // 35
    this.pending.add(k); // 36
    this.spreadAtUs = io.timeUs + this.tauUs; // 38
    return OK;
  }

  nextDeadline(): u64 {
    return this.owed.first(this.neighbours.count) != NONE ? AT_ONCE : this.nextSpreadUs();
  }

  /** The link may have lost frames to or from `peer`: rewind its cursor, and wait for no OK. */
  forgetPeer(peer: u32): void {
    const k = this.neighbours.slotOf(peer);
    this.by[k] = 0;
    this.pending.remove(k);
    this.retarget(k);
    if (this.heardFrom == k) this.heard.clear(this.values.capacity);
  }

  private merge(k: u32, frame: RumorFrame, count: u32): void {
    const values = this.values;
    const heard = this.heard;
    heard.clear(values.capacity);
    this.heardFrom = k;
    for (let index: u32 = 0; index < count; index++) {
      const rumor = frame.at(index, values);
      heard.add(rumor.origin);
      this.log.learn(values, rumor.origin, rumor.value);
    }
  }

  /** Sends known[by[k] .. by[i]-1], less what an OK's SPREAD brought. At the MTU it stops, and so does the cursor. */
  private send(kind: Kind, k: u32, frame: RumorFrame): void {
    const values = this.values;
    const skipHeard = kind == Kind.Ok && this.heardFrom == k;
    let cursor: u32 = this.by[k];
    frame.begin(kind, this.neighbours.idAt(k));
    for (; cursor < values.count; cursor++) {
      const origin = this.log.originAt(cursor);
      if (skipHeard && this.heard.has(origin)) continue;
      if (frame.rumors == this.room) break;
      frame.push(origin, values);
    }
    this.by[k] = <u16>cursor;
  }

  private targetAllButPending(): void {
    this.targets.fill(this.neighbours.count);
    this.targets.removeAll(this.pending, this.neighbours.count);
  }

  private retarget(k: u32): void {
    this.targets.put(k, this.lags(k) && !this.pending.has(k));
  }

  @inline private get log(): RumorLog {
    return region<RumorLog>(changetype<usize>(this), this.logAt);
  }

  /** The origins in the latest frame received. */
  @inline private get heard(): Bitset {
    return region<Bitset>(changetype<usize>(this), this.heardAt);
  }

  /** The paper's P: neighbours that have yet to answer a SPREAD. */
  @inline private get pending(): Bitset {
    return region<Bitset>(changetype<usize>(this), this.pendingAt);
  }

  /** Neighbours whose SPREAD this node has yet to answer. */
  @inline private get owed(): Bitset {
    return region<Bitset>(changetype<usize>(this), this.owedAt);
  }
}
