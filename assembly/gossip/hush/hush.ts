// hush: MO-gossip for lossy broadcast meshes. docs/hush.md gives the guarantee and its argument.
//
// Every frame is a broadcast, and carries a digest of all that its sender holds. After any change a node keeps sending
// until each neighbour has shown the same digest, or until its patience runs out. Then it is silent.

import { Config } from "../../core/config";
import { BROADCAST, Io } from "../../core/io";
import { Bytes, region } from "../../core/memory";
import { random } from "../../core/random";
import { Counter, Fault, OK } from "../../core/status";
import { kindFor, largestEntryBytes } from "../latest/entries";
import { LatestGossip } from "../latest/latest-gossip";
import { Age } from "../latest/replica";
import { Summarizer, WE_LACK } from "../latest/summary";
import { jitter } from "../latest/timing";
import { ChangeLog, LOG_BYTES } from "./change-log";
import { CALL_BYTES, CLOCK_BYTES, HAS_CLOCK, HEADER_BYTES, HushFrame, MAX_CALLS } from "./frame";
import { Neighbourhood } from "./neighbourhood";
import { Option } from "./options";
import { FULL_PATIENCE, Need, Pacer } from "./pacer";
import { Clock, Event, Phase, Schedule } from "./schedule";

/** A node that starts sends at least this many frames, so that neighbours that it has never heard learn of it. */
const GREETINGS: u8 = 12;
/** And up to this many more, ever more slowly, while some id has no value: its node may be behind a weak link. */
const SPARE_GREETINGS: u8 = 28;
/** After each change, a neighbour that was given up on is called for this many frames. */
const LOST_RETRIES: u32 = 5;
/** A node that lost its counter listens for it during at most this many of its own frames. */
const RECOVERY_FRAMES: u8 = 48;
/** A duty-cycled node stays awake for this many paces after the last sign of work. */
const LINGER_PACES: u64 = 8;

/**
 * A protocol that embeds hush places it at a multiple of 8 bytes, and calls `sizeWith`, `initWith` and `publish` in place
 * of `stateSize`, `init` and `submit`. It reads `replica.has` and `replica.holdingOf`, and drains `takeChange`.
 */
@unmanaged
export class Hush extends LatestGossip {
  /** Frames that called a neighbour. */
  private retries: u32;
  /** The next origin whose value rides on a beacon. */
  private carousel: u32;
  private greetingsLeft: u8;
  private recoveryLeft: u8;
  /** A neighbour needs to hear this node's digest. */
  private owesFrame: bool;
  /** A neighbour showed another digest since the last frame, so the next one explains itself with a summary. */
  private isDisputed: bool;
  private owesBeacon: bool;

  moduleId(): u32 {
    return 0x0301;
  }

  stateSize(config: Config): i32 {
    return this.sizeWith(config, config.valueBytes);
  }

  /** The bytes of state for values of `valueBytes`, or an error. It does not touch `this`. */
  sizeWith(config: Config, valueBytes: u32): i32 {
    if (config.option(Option.Retries, 0) > FULL_PATIENCE) return Fault.OverLimit;
    if (config.mtu < headBytes(config) + largestEntryBytes(config.capacity, valueBytes)) return Fault.MtuTooSmall;
    return NEIGHBOURHOOD_AT + Neighbourhood.sizeFor(config) + this.sharedSize(config, valueBytes);
  }

  init(config: Config, nowUs: u64): void {
    this.initWith(config, config.valueBytes, nowUs);
  }

  /** The state must be all zeros. */
  initWith(config: Config, valueBytes: u32, nowUs: u64): void {
    this.initShared(config, valueBytes, NEIGHBOURHOOD_AT + Neighbourhood.sizeFor(config));
    this.neighbourhood.init(config);
    this.summarizer.init(this.replica, config.mtu - headBytes(config) - CALL_BYTES);
    this.log.end = <u16>config.firstCount(0);
    this.pacer.init(config, nowUs);
    this.schedule.init(config, this.pacer.paceUs, nowUs);
    if (config.restarted) this.recoveryLeft = RECOVERY_FRAMES;
    this.start(nowUs);
  }

  resume(nowUs: u64): i32 {
    this.replica.resume();
    this.neighbourhood.doubt();
    return this.start(nowUs);
  }

  submit(io: Io): i32 {
    return io.length == this.replica.valueBytes ? this.publish(io.data, io.timeUs) : Fault.BadValue;
  }

  /** Makes `value` this node's latest. Returns a status. */
  publish(value: Bytes, nowUs: u64): i32 {
    this.replica.write(value);
    if (this.schedule.phase == Phase.Awake) this.linger(nowUs);
    return this.conclude(nowUs, false);
  }

  /** Spreads a value under an `origin` that is no node's id, so that any node may write it. The latest version wins. */
  publishAs(origin: u32, version: u32, value: Bytes, nowUs: u64): i32 {
    if (this.replica.merge(origin, version, value) == Age.Newer) {
      this.spread(origin);
      if (this.schedule.phase == Phase.Awake) this.linger(nowUs);
    }
    return this.conclude(nowUs, false);
  }

  receive(io: Io): i32 {
    const frame = changetype<HushFrame>(io);
    const replica = this.replica;
    if (!frame.check(replica)) return Fault.BadFrame;

    const isNews = this.merge(frame);
    if (isNews) this.announce();
    if (frame.peer == replica.id) replica.conflicts++;
    else if (this.consider(frame) || isNews) this.linger(io.timeUs);
    const status = this.conclude(io.timeUs, false);
    if (frame.hasClock && this.schedule.isOn) this.keepTime(frame);
    return status;
  }

  poll(io: Io): i32 {
    const frame = changetype<HushFrame>(io);
    const pacer = this.pacer;
    const wasAwake = this.schedule.phase == Phase.Awake;
    const event = this.schedule.step(io.timeUs, pacer.paceUs >> 1, this.neighbourhood.missing);
    if (event == Event.WindowOpens) this.openWindow(io.timeUs, wasAwake);
    // A probe asks only for the time. With patience, a value that waits for the window would wake the neighbours.
    if (event == Event.Probe) this.begin(frame, 0);
    if (this.schedule.phase != Phase.Awake || io.timeUs < pacer.dueUs) return OK;
    this.send(frame);
    return this.conclude(io.timeUs, true);
  }

  nextDeadline(): u64 {
    const deadlineUs = this.schedule.deadlineUs;
    return this.schedule.phase == Phase.Awake ? min(deadlineUs, this.pacer.dueUs) : deadlineUs;
  }

  mayDoze(): bool {
    return this.schedule.phase == Phase.Asleep;
  }

  counter(which: u32): u32 {
    if (which == Counter.Retries) return this.retries;
    if (which == Counter.GiveUps) return this.neighbourhood.giveUps;
    if (which == Counter.Overflows) return this.neighbourhood.overflows;
    return this.replica.counter(which);
  }

  private start(nowUs: u64): i32 {
    this.greet();
    this.schedule.search(nowUs);
    return this.conclude(nowUs, true);
  }

  private greet(): void {
    this.greetingsLeft = GREETINGS + SPARE_GREETINGS;
    this.owesFrame = true;
    this.pacer.restore();
  }

  /** Takes in a frame's values, and returns whether any was news. */
  private merge(frame: HushFrame): bool {
    const replica = this.replica;
    const entryBytes = frame.entryBytes(replica);
    const wanted = this.wanted;
    const hasPatience = frame.patience > 0;
    const digestBefore = replica.digest;
    for (let at = frame.entriesAt, end = frame.length; at < end;) {
      const origin = frame.originAt(at, replica);
      const age = frame.mergeInto(replica, origin, (at += entryBytes));
      if (age == Age.Newer) this.log.append(origin);
      // Overhearing a value saves sending it. A neighbour that missed it too stays unsettled, and so still gets it.
      if (age != Age.Older || hasPatience) wanted.put(origin, age != Age.Same);
    }
    return replica.digest != digestBefore;
  }

  private spread(origin: u32): void {
    this.log.append(origin);
    this.want(origin);
    this.announce();
  }

  /** This node's digest has changed. */
  private announce(): void {
    this.neighbourhood.expect(this.replica.digest, this.log);
    this.owesFrame = true;
    this.pacer.restore();
  }

  /** Learns what a frame says of its sender, and returns whether the sender needs anything. */
  private consider(frame: HushFrame): bool {
    const replica = this.replica;
    const pacer = this.pacer;
    const agrees = frame.digest == replica.digest;
    const disputes = !agrees && frame.patience > 0;
    let hasWholeLog = agrees;
    if (disputes) {
      pacer.borrow(frame.patience);
      this.isDisputed = true;
      if (frame.groups > 0) {
        const found = this.summarizer.study(frame.summary, frame.groups, replica, this.wanted);
        if (found & WE_LACK) this.owesFrame = true;
        hasWholeLog = found == WE_LACK && frame.groups == replica.groups;
      }
    }
    if (this.neighbourhood.hear(frame.peer, frame.digest, agrees, hasWholeLog, this.log)) pacer.restore();
    pacer.crowding = max(pacer.crowding, frame.crowding);
    const calls = frame.calls(replica.id);
    if (calls) this.owesFrame = true;
    return disputes || calls;
  }

  /** Ends every call that may have changed what there is to send. */
  private conclude(nowUs: u64, replans: bool): i32 {
    const replica = this.replica;
    const neighbourhood = this.neighbourhood;
    const pacer = this.pacer;
    if (pacer.patience == 0) this.greetingsLeft = this.recoveryLeft = 0;
    const hasGreeted = this.greetingsLeft <= SPARE_GREETINGS;
    if (hasGreeted && replica.isFull) this.greetingsLeft = 0;
    const isCalm = hasGreeted && !neighbourhood.isAlone && neighbourhood.isSettled;
    if (isCalm || replica.own.hash != 0) this.recoveryLeft = 0;
    if (replica.withholds && this.recoveryLeft == 0) {
      replica.release();
      this.spread(replica.id);
    }

    let need = Need.None;
    if (this.owesFrame || this.owesBeacon || this.hasWanted) need = Need.News;
    else if (this.greetingsLeft > 0 || (pacer.patience > 0 && !isCalm)) need = Need.Retry;
    pacer.crowding = max(pacer.crowding, neighbourhood.crowding);
    // A window is too short to back off in.
    if (replans || need != pacer.need) pacer.plan(need, hasGreeted && !this.schedule.isOn, nowUs);
    return replica.takeStatus();
  }

  private send(frame: HushFrame): void {
    const replica = this.replica;
    const pacer = this.pacer;
    const isRetry = pacer.need == Need.Retry;
    const isBeacon = pacer.need == Need.None || this.owesBeacon;
    if (isBeacon) this.turnCarousel();
    const calls = isRetry && !this.neighbourhood.isSettled;
    // It may be only the answer that was lost, so every other call repeats values.
    if (calls && ++this.retries & 1) this.neighbourhood.rewind(this.log, this.wanted);

    this.begin(frame, isBeacon ? FULL_PATIENCE : pacer.patience);
    const summarizes = (this.isDisputed || isRetry) && this.hasRoomToSummarize(frame, this.summarizer.groups);
    if (summarizes) frame.groups = this.summarizer.append(frame, replica);
    if (calls) this.appendCalls(frame);
    this.appendWanted(frame);

    if (pacer.need != Need.None) this.spend(isBeacon);
    this.owesFrame = this.isDisputed = this.isDisputed && !summarizes;
    this.owesBeacon = false;
    pacer.sent(frame.timeUs);
  }

  private begin(frame: HushFrame, patience: u32): void {
    const isTimed = this.schedule.isOn;
    frame.begin(kindFor(this.replica) | (isTimed ? HAS_CLOCK : 0), BROADCAST);
    frame.appendHeader(patience, this.neighbourhood.crowding, this.replica.digest);
    if (isTimed) frame.appendClock(this.schedule.clockUs(frame.timeUs));
  }

  /** Names the unsettled neighbours, or as many as fit from a random one on. */
  private appendCalls(frame: HushFrame): void {
    const capacity: u32 = this.replica.capacity;
    let id = random().below(capacity);
    for (let left = capacity; left > 0; left--, id = (id + 1) % capacity) {
      if (!this.neighbourhood.awaits(id)) continue;
      if (frame.callCount == MAX_CALLS || frame.length >= this.mtu) return;
      frame.appendCall(id);
    }
  }

  /** Pays for a frame with patience, and gives up on whom that no longer covers. */
  private spend(isFree: bool): void {
    const pacer = this.pacer;
    if (this.greetingsLeft > 0) this.greetingsLeft--;
    if (this.recoveryLeft > 0) this.recoveryLeft--;
    if (isFree) return;
    pacer.spend();
    if (pacer.unanswered >= LOST_RETRIES || pacer.patience == 0) this.neighbourhood.giveUp(pacer.patience == 0);
  }

  /** Each beacon repeats one value, so that in time all of them reach a node that hears but cannot be heard. */
  private turnCarousel(): void {
    const origin = this.carousel++ % this.replica.capacity;
    if (this.replica.shares(origin)) this.want(origin);
  }

  private openWindow(nowUs: u64, wasAwake: bool): void {
    // Every neighbour must show itself in every window, so that one that has lost the schedule is missed.
    this.neighbourhood.doubt();
    this.pacer.restore();
    this.owesBeacon = true;
    // The first frame waits for the slower clocks, and the window for that frame, however crowded the channel.
    const readyUs = nowUs + this.schedule.guardUs;
    if (!wasAwake) this.pacer.sent(readyUs);
    this.linger(readyUs);
    this.conclude(nowUs, !wasAwake);
  }

  private linger(nowUs: u64): void {
    this.schedule.stayAwake(nowUs + ((LINGER_PACES * this.pacer.paceUs) << this.pacer.crowding));
  }

  /**
   * A node that takes up a later schedule greets, so that all who are awake follow. An earlier one is answered only in a
   * probe, and before the prober dozes off: any late frame looks like an earlier schedule, and answers can be late too.
   */
  private keepTime(frame: HushFrame): void {
    const theirs = this.schedule.hear(frame.clockUs, frame.timeUs);
    if (theirs == Clock.Ahead) this.greet();
    if (theirs != Clock.Behind || frame.patience > 0) return;
    this.owesBeacon = true;
    this.linger(frame.timeUs);
    this.pacer.need = Need.News;
    this.pacer.dueUs = frame.timeUs + jitter(this.pacer.paceUs >> 2);
  }

  @inline private get pacer(): Pacer {
    return region<Pacer>(changetype<usize>(this), PACER_AT);
  }

  @inline private get schedule(): Schedule {
    return region<Schedule>(changetype<usize>(this), SCHEDULE_AT);
  }

  @inline private get summarizer(): Summarizer {
    return region<Summarizer>(changetype<usize>(this), SUMMARIZER_AT);
  }

  @inline private get log(): ChangeLog {
    return region<ChangeLog>(changetype<usize>(this), LOG_AT);
  }

  @inline private get neighbourhood(): Neighbourhood {
    return region<Neighbourhood>(changetype<usize>(this), NEIGHBOURHOOD_AT);
  }
}

// The parts of fixed size come first, each aligned for its widest field.
const PACER_AT: u32 = (<u32>offsetof<Hush>() + 7) & ~7;
const SCHEDULE_AT: u32 = (PACER_AT + <u32>offsetof<Pacer>() + 7) & ~7;
const SUMMARIZER_AT: u32 = SCHEDULE_AT + <u32>offsetof<Schedule>();
const LOG_AT: u32 = SUMMARIZER_AT + <u32>offsetof<Summarizer>();
const NEIGHBOURHOOD_AT: u32 = (LOG_AT + LOG_BYTES + 3) & ~3;

/** What every frame starts with. */
function headBytes(config: Config): u32 {
  return config.option(Option.PeriodUs, 0) != 0 ? HEADER_BYTES + CLOCK_BYTES : HEADER_BYTES;
}
