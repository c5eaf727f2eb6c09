// Continuous gossip, from Georgiou, Gilbert and Kowalski, "Meeting the Deadline: On the Complexity of Fault-Tolerant
// Continuous Gossip": what its Algorithms 1 to 4 share. `Schedule` says whom an instance sends to in each round.

import { Bitset, NONE } from "../core/bitset";
import { AT_ONCE, NEVER } from "../core/clock";
import { Config } from "../core/config";
import { Io } from "../core/io";
import { aligned, region } from "../core/memory";
import { random } from "../core/random";
import { Counter, Fault, OK } from "../core/status";
import { NodeSet } from "../rounds/node-set";
import { Rounds } from "../rounds/rounds";
import { ceilDivide } from "../rounds/sizes";
import { Entry, Header, Kind } from "./frame";
import { Inbox } from "./inbox";
import { Instance } from "./instance";
import { DEFAULT_DEADLINE, Option } from "./options";

const MAX_NODES: u32 = 4096;
const DEFAULT_INSTANCES: u64 = 2;
const MAX_INSTANCES: u64 = 64;
/** Small instances that come before the pool's, for rumors that go straight to their destinations within a round. */
const LONERS: u32 = 2;
const HEADER_END: u32 = 1 + offsetof<Header>();
const DIRECT_VALUE_AT: u32 = 1 + sizeof<u32>();

@unmanaged
export class ContinuousGossip<Schedule> {
  private serial: u32;
  private overflows: u32;
  private fallbacks: u32;
  private lonerBytes: u32;
  private pooledBytes: u32;
  private inboxAt: u32;
  private rejoinedAt: u32;
  private slots: u16;
  /** The next slot whose rumor to repeat to the first node that rejoined. */
  private repeatSlot: u16;
  private id: u16;
  private nodes: u16;
  private valueBytes: u16;
  /** Where the entries of a frame start, and how many fit. */
  private entriesAt: u16;
  private room: u16;

  moduleId(): u32 {
    return this.scheduleOf(changetype<Instance>(this)).moduleId();
  }

  stateSize(config: Config): i32 {
    if (config.capacity > MAX_NODES || Rounds.check(config) < 0) return Fault.OverLimit;
    if (config.option(Option.Instances, 0) > MAX_INSTANCES) return Fault.OverLimit;
    if (this.roomIn(config) == 0) return Fault.MtuTooSmall;
    const pool = <u32>config.option(Option.Instances, DEFAULT_INSTANCES);
    const slots = LONERS * this.slotBytes(config, false) + pool * this.slotBytes(config, true);
    return this.slotsAt + slots + Inbox.sizeFor(config, 2 * pool) + Bitset.sizeFor(config.capacity);
  }

  init(config: Config, nowUs: u64): void {
    const pool = <u32>config.option(Option.Instances, DEFAULT_INSTANCES);
    this.slots = <u16>(LONERS + pool);
    this.id = config.id;
    this.nodes = config.capacity;
    this.valueBytes = config.valueBytes;
    this.entriesAt = <u16>this.headBytes(config);
    this.room = <u16>this.roomIn(config);
    this.lonerBytes = this.slotBytes(config, false);
    this.pooledBytes = this.slotBytes(config, true);
    this.inboxAt = this.slotsAt + LONERS * this.lonerBytes + pool * this.pooledBytes;
    this.rejoinedAt = this.inboxAt + Inbox.sizeFor(config, 2 * pool);
    this.inbox.init(config, 2 * pool);
    for (let slot: u32 = 0; slot < this.slots; slot++) {
      this.instance(slot).init(config, slot >= LONERS, ceilDivide(this.nodes, this.room));
      this.scheduleOf(this.instance(slot)).init(config);
    }
    this.resume(nowUs);
  }

  shareChannel(): void {
    for (let slot: u32 = 0; slot < this.slots; slot++) this.instance(slot).rounds.shareChannel(this.nodes);
  }

  /** The link drops frames to a node that it takes for dead, even those sent just after the node came back. */
  forgetPeer(peer: u32): void {
    this.rejoined.add(peer);
    this.repeatSlot = 0;
  }

  /** Nothing is promised for a rumor whose source went down, and saved serials may have been used since. */
  resume(_nowUs: u64): i32 {
    this.serial = random().next();
    for (let slot: u32 = 0; slot < this.slots; slot++) {
      this.instance(slot).kind = Kind.None;
      this.instance(slot).dueUs = 0;
    }
    return OK;
  }

  /** `tag` is the deadline in rounds. A bitmap of destinations may follow the value. */
  submit(io: Io): i32 {
    const destinations = this.countDestinations(io);
    if (destinations < 0) return Fault.BadValue;
    const deadline = io.tag != 0 ? io.tag : DEFAULT_DEADLINE;
    const wantsPool = this.scheduleOf(this.instance(0)).cooperates(deadline, destinations);
    this.advance(io.timeUs);
    let slot = wantsPool ? this.freeSlot(LONERS, this.slots) : this.freeSlot(0, LONERS);
    if (slot == this.slots) slot = this.freeSlot(0, this.slots);
    if (slot == this.slots) return Fault.Busy;

    const instance = this.instance(slot);
    this.serial = max(this.serial + 1, 1);
    instance.start(io, this.serial, deadline);
    const status = instance.owed.has(this.id) ? this.inbox.deliver(this.id, this.serial, io.data) : OK;
    instance.owed.remove(this.id);
    if (wantsPool && slot >= LONERS) {
      this.scheduleOf(instance).start(deadline, destinations);
      this.plan(instance);
    } else {
      this.overflows += <u32>wantsPool;
      instance.finish(Kind.Alone);
    }
    return status;
  }

  receive(io: Io): i32 {
    if (!this.isWellFormed(io)) return Fault.BadFrame;
    if (io.peer >= this.nodes || io.peer == this.id) return Fault.UnknownPeer;
    const header = changetype<Header>(io.data.from(1));
    if (io.holds(Kind.Alone)) return this.inbox.deliver(io.peer, header.serial, io.data.from(DIRECT_VALUE_AT));
    if (io.holds(Kind.Direct)) return this.inbox.deliverOnce(io.peer, header.serial, io.data.from(DIRECT_VALUE_AT));

    this.advance(io.timeUs);
    for (let slot = LONERS; slot < this.slots; slot++) {
      const instance = this.instance(slot);
      if (instance.cooperating && instance.matches(io.peer, header)) this.collaborate(instance, io);
    }
    // A node takes delivery whether or not it has an instance.
    let status = OK;
    for (let at: u32 = this.entriesAt; at < io.length; at += this.entryBytes) {
      const entry = changetype<Entry>(io.data.from(at));
      if (!entry.owed(this.valueBytes).has(this.id)) continue;
      status |= this.inbox.deliverOnce(entry.origin, entry.serial, entry.value);
    }
    return status;
  }

  poll(io: Io): i32 {
    this.advance(io.timeUs);
    if (this.repeat(io)) return OK;
    for (let slot: u32 = 0; slot < this.slots; slot++) {
      const instance = this.instance(slot);
      if (instance.kind == Kind.None || instance.deadlineUs > io.timeUs) continue;
      instance.beginFrame(io);
      if (instance.kind == Kind.Rumors) {
        this.scheduleOf(instance).appendHead(instance, io);
        instance.appendEntries(io, this.room);
      }
      break;
    }
    return OK;
  }

  nextDeadline(): u64 {
    let soonestUs = this.rejoined.isEmpty(this.nodes) ? NEVER : AT_ONCE;
    for (let slot: u32 = 0; slot < this.slots; slot++) soonestUs = min(soonestUs, this.instance(slot).deadlineUs);
    return soonestUs;
  }

  read(io: Io): i32 {
    return this.inbox.read(io);
  }

  takeChange(): i32 {
    return this.inbox.values.takeChange();
  }

  counter(which: u32): u32 {
    if (which == Counter.Known) return this.inbox.values.count;
    if (which == Counter.Overflows) return this.overflows;
    if (which == Counter.Fallbacks) return this.fallbacks;
    if (which == Counter.PlannedRounds) return this.scheduleOf(this.instance(0)).plannedRounds();
    if (which != Counter.LateFrames) return this.instance(LONERS).rounds.counter(which);
    let lateFrames: u32 = 0;
    for (let slot: u32 = 0; slot < this.slots; slot++) lateFrames += this.instance(slot).rounds.lateFrames;
    return lateFrames;
  }

  private advance(nowUs: u64): void {
    for (let slot = LONERS; slot < this.slots; slot++) {
      const instance = this.instance(slot);
      while (instance.cooperating && instance.rounds.advance(nowUs)) {
        instance.closeRound();
        this.plan(instance);
      }
    }
  }

  /** Sends a node that rejoined the next of this node's rumors that are for it and not yet due, if there is one. */
  private repeat(io: Io): bool {
    const rejoined = this.rejoined;
    for (let peer = rejoined.first(this.nodes); peer != NONE; peer = rejoined.first(this.nodes)) {
      while (this.repeatSlot < this.slots) {
        const instance = this.instance(this.repeatSlot++);
        if (instance.dueUs <= io.timeUs || !instance.destinations.has(peer)) continue;
        instance.sendOwn(io, Kind.Direct, peer);
        return true;
      }
      rejoined.remove(peer);
      this.repeatSlot = 0;
    }
    return false;
  }

  private plan(instance: Instance): void {
    const kind = this.scheduleOf(instance).plan(instance);
    if (kind != Kind.Direct) return instance.openRound(kind);
    instance.finish(Kind.Direct);
    if (instance.kind == Kind.Direct) this.fallbacks++;
  }

  private collaborate(instance: Instance, io: Io): void {
    this.scheduleOf(instance).hear(instance, io, io.data.from(HEADER_END));
    if (io.holds(Kind.Greet)) return;
    const header = changetype<Header>(io.data.from(1));
    for (let at: u32 = this.entriesAt; at < io.length; at += this.entryBytes) {
      instance.merge(changetype<Entry>(io.data.from(at)));
    }
    if (instance.holds(io.peer, header.serial)) instance.heard.add(io.peer);
  }

  private isWellFormed(io: Io): bool {
    if (io.holds(Kind.Greet)) return io.length == HEADER_END;
    if (io.holds(Kind.Direct) || io.holds(Kind.Alone)) return io.length == DIRECT_VALUE_AT + this.valueBytes;
    const entriesAt: u32 = this.entriesAt;
    if (!io.holds(Kind.Rumors) || io.length <= entriesAt || (io.length - entriesAt) % this.entryBytes != 0)
      return false;
    if (entriesAt > HEADER_END && !changetype<NodeSet>(io.data.from(HEADER_END)).isWithin(this.nodes)) return false;
    for (let at = entriesAt; at < io.length; at += this.entryBytes) {
      const entry = changetype<Entry>(io.data.from(at));
      if (entry.origin >= this.nodes || !entry.owed(this.valueBytes).isWithin(this.nodes)) return false;
    }
    return true;
  }

  /** -1 if the value has the wrong length, or its bitmap names a node that does not exist. */
  private countDestinations(io: Io): i32 {
    const nodes: u32 = this.nodes;
    if (io.length == this.valueBytes) return nodes;
    if (io.length != this.valueBytes + ceilDivide(nodes, 8)) return -1;
    if ((nodes & 7) != 0 && (<u32>io.data.get<u8>(io.length - 1)) >> (nodes & 7) != 0) return -1;
    let count = 0;
    for (let at: u32 = this.valueBytes; at < io.length; at++) count += popcnt<u32>(io.data.get<u8>(at));
    return count;
  }

  /** Of the free slots in `from .. to-1`, the one whose last rumor is due first. `slots` if there is none. */
  private freeSlot(from: u32, to: u32): u32 {
    let best: u32 = this.slots;
    for (let slot = from; slot < to; slot++) {
      if (this.instance(slot).kind != Kind.None) continue;
      if (best == this.slots || this.instance(slot).dueUs < this.instance(best).dueUs) best = slot;
    }
    return best;
  }

  private headBytes(config: Config): u32 {
    const sendsSet = this.scheduleOf(changetype<Instance>(this)).sendsSet();
    return HEADER_END + (sendsSet ? Bitset.sizeFor(config.capacity) : 0);
  }

  private roomIn(config: Config): u32 {
    if (config.mtu < this.headBytes(config)) return 0;
    const entries = (config.mtu - this.headBytes(config)) / Entry.sizeFor(config.capacity, config.valueBytes);
    return min<u32>(entries, config.capacity);
  }

  /** A slot is a schedule and then its instance. */
  private slotBytes(config: Config, pooled: bool): u32 {
    return aligned(offsetof<Schedule>(), 8) + Instance.sizeFor(config, pooled);
  }

  @inline private get slotsAt(): u32 {
    return aligned(offsetof<ContinuousGossip<Schedule>>(), 8);
  }

  @inline private instance(slot: u32): Instance {
    const before = min(slot, LONERS) * this.lonerBytes + (max(slot, LONERS) - LONERS) * this.pooledBytes;
    return region<Instance>(changetype<usize>(this), this.slotsAt + before + aligned(offsetof<Schedule>(), 8));
  }

  @inline private scheduleOf(instance: Instance): Schedule {
    return changetype<Schedule>(changetype<usize>(instance) - aligned(offsetof<Schedule>(), 8));
  }

  @inline private get entryBytes(): u32 {
    return Entry.sizeFor(this.nodes, this.valueBytes);
  }

  /** Nodes to which the link lost frames, and has since heard. */
  @inline private get rejoined(): NodeSet {
    return region<NodeSet>(changetype<usize>(this), this.rejoinedAt);
  }

  @inline private get inbox(): Inbox {
    return region<Inbox>(changetype<usize>(this), this.inboxAt);
  }
}
