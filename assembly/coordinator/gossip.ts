// Communication-efficient gossip: section 5 of Gilbert and Kowalski, "Distributed Agreement with Optimal Communication
// Complexity".

import { Config } from "../core/config";
import { Io } from "../core/io";
import { aligned, region } from "../core/memory";
import { Rumor } from "../core/rumor-frame";
import { CHANGED, Counter, Fault, OK } from "../core/status";
import { ValueStore } from "../core/value-store";
import { ceilDivide } from "../rounds/sizes";
import { Committee } from "./committee";
import { BODY_AT, Kind } from "./frame";

/** Steps 2 to 4. */
const enum Sweep {
  Collect,
  Rumors,
  Done,
}

/** A body is a group and then rumors. Only the last frame of a Report names its group. */
const RUMORS_AT: u32 = BODY_AT + sizeof<u16>();
const NO_GROUP: u16 = 0xffff;

/**
 * Crashes can leave coordinators with different sets, so rumors merge by union, where Disseminate would refuse a second
 * value. That also makes each frame of a long message good by itself, whenever it comes.
 */
@unmanaged
export class CoordinatorGossip {
  private valuesAt: u32;
  /** Rumors that fit in a frame. */
  private room: u16;
  /** The origin at which the message to the current target goes on. */
  private cursor: u16;
  private submitted: bool;
  private done: bool;

  moduleId(): u32 {
    return 0x1501;
  }

  stateSize(config: Config): i32 {
    const committee = Committee.sizeFor(config);
    if (committee < 0) return committee;
    if (config.mtu < RUMORS_AT + offsetof<Rumor>() + config.valueBytes) return Fault.MtuTooSmall;
    return aligned(offsetof<CoordinatorGossip>(), 8) + committee + ValueStore.sizeFor(config);
  }

  init(config: Config, _nowUs: u64): void {
    this.room = <u16>min<u32>((config.mtu - RUMORS_AT) / (offsetof<Rumor>() + config.valueBytes), config.capacity);
    this.valuesAt = aligned(offsetof<CoordinatorGossip>(), 8) + Committee.sizeFor(config);
    this.committee.init(config, ceilDivide(config.capacity, this.room), false);
    this.values.init(config);
  }

  shareChannel(): void {
    this.committee.rounds.shareChannel(this.committee.nodes);
  }

  /** The link dropped frames to a node that turned out to be alive, so they missed their round. */
  forgetPeer(_peer: u32): void {
    this.committee.rounds.lateFrames++;
  }

  /** Starts the rounds. */
  submit(io: Io): i32 {
    if (io.length != this.values.valueBytes) return Fault.BadValue;
    if (this.submitted) return Fault.AlreadySubmitted;
    this.submitted = true;
    this.values.put(this.committee.id, io.data);
    this.committee.start(io.timeUs);
    return CHANGED;
  }

  receive(io: Io): i32 {
    const committee = this.committee;
    const isChoosing = committee.holdsChoosing(io);
    if (!isChoosing && !this.holdsRumors(io)) return Fault.BadFrame;
    if (!committee.isPeer(io.peer)) return Fault.UnknownPeer;

    this.advance(io.timeUs);
    const inTime = !io.holds(Kind.Fallback) && committee.hear(io);
    if (isChoosing) return OK;
    const group = io.data.get<u16>(BODY_AT);
    if (inTime && committee.kind == Kind.Report && group != NO_GROUP) committee.noteReport(group, 0);
    if (inTime && committee.kind == Kind.Call) this.hearCall();

    const values = this.values;
    const before = values.count;
    for (let at = RUMORS_AT; at < io.length; at += this.rumorBytes) {
      const rumor = changetype<Rumor>(io.data.from(at));
      if (!values.known.has(rumor.origin) && rumor.origin != committee.id) values.put(rumor.origin, rumor.value);
    }
    return values.count != before ? CHANGED : OK;
  }

  poll(io: Io): i32 {
    const committee = this.committee;
    this.advance(io.timeUs);
    if (!committee.beginFrame(io)) return OK;
    const kind = committee.kind;
    if (kind == Kind.Announce || kind == Kind.Roster) committee.sent(io.peer);
    else if (kind == Kind.Answer || kind == Kind.Fallback) this.send(io, committee.id, committee.id + 1);
    else if (kind == Kind.Call) this.send(io, 0, committee.sweep == Sweep.Rumors ? committee.nodes : 0);
    else if (committee.sweep != Sweep.Collect) this.send(io, 0, 0);
    else this.send(io, committee.groupStart(committee.group), committee.groupStart(committee.group + 1));
    return OK;
  }

  nextDeadline(): u64 {
    return this.committee.deadlineUs;
  }

  read(io: Io): i32 {
    return this.values.read(io);
  }

  takeChange(): i32 {
    return this.values.takeChange();
  }

  counter(which: u32): u32 {
    return which == Counter.Known ? this.values.count : this.committee.counter(which);
  }

  beginSweep(): void {}

  hearCall(): void {
    if (this.committee.sweep == Sweep.Done) this.done = true;
  }

  /** Nothing reads the counts of the later sweeps. */
  mayAnswer(): bool {
    return this.committee.sweep == Sweep.Collect;
  }

  /** Step 5, as a push. If any node got DONE, all have every rumor. If none did, all push. So nothing needs a reply. */
  endRounds(): void {
    if (!this.done) this.committee.fallBack();
  }

  private advance(nowUs: u64): void {
    const round = this.committee.rounds.current;
    this.committee.advance(this, nowUs);
    if (this.committee.rounds.current != round) this.cursor = 0;
  }

  /** Adds the known rumors of origins `from .. to-1`, as far as the frame holds them. */
  private send(io: Io, from: u32, to: u32): void {
    const values = this.values;
    io.append<u16>(NO_GROUP);
    for (let origin = max<u32>(from, this.cursor); origin < to; origin++) {
      if (!values.known.has(origin)) continue;
      if (io.rumors == this.room) {
        this.cursor = <u16>origin;
        return;
      }
      io.append<u16>(<u16>origin);
      io.appendBytes(values.valueOf(origin), values.valueBytes);
      io.rumors++;
    }
    if (this.committee.kind == Kind.Report) io.data.set<u16>(BODY_AT, this.committee.group);
    this.cursor = 0;
    this.committee.sent(io.peer);
  }

  private holdsRumors(io: Io): bool {
    const isOurs = io.holds(Kind.Call) || io.holds(Kind.Answer) || io.holds(Kind.Report) || io.holds(Kind.Fallback);
    if (!isOurs || io.length < RUMORS_AT || (io.length - RUMORS_AT) % this.rumorBytes != 0) return false;
    const group = io.data.get<u16>(BODY_AT);
    if (group != NO_GROUP && group >= this.committee.constants.groups) return false;
    for (let at = RUMORS_AT; at < io.length; at += this.rumorBytes) {
      if (changetype<Rumor>(io.data.from(at)).origin >= this.committee.nodes) return false;
    }
    return true;
  }

  @inline private get rumorBytes(): u32 {
    return <u32>offsetof<Rumor>() + this.values.valueBytes;
  }

  @inline private get committee(): Committee {
    return region<Committee>(changetype<usize>(this), aligned(offsetof<CoordinatorGossip>(), 8));
  }

  @inline private get values(): ValueStore {
    return region<ValueStore>(changetype<usize>(this), this.valuesAt);
  }
}
