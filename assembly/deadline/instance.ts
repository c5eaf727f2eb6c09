import { Bitset, NONE } from "../core/bitset";
import { AT_ONCE, NEVER } from "../core/clock";
import { Config } from "../core/config";
import { Io } from "../core/io";
import { Bytes, aligned, region } from "../core/memory";
import { NodeSet } from "../rounds/node-set";
import { Rounds } from "../rounds/rounds";
import { Entry, Header, Kind } from "./frame";

const enum Set {
  Destinations,
  Known,
  Sendable,
  Targets,
  Served,
  Heard,
  Spare,
  Count,
}

/**
 * One run of fixed-rand-gossip or fixed-det-gossip, less its choice of recipients: the node's own rumor, those of the
 * nodes that it cooperates with, and the round's sends. Its rounds count from the injection, so nodes need no common clock.
 */
@unmanaged
export class Instance {
  /** The deadline of the node's own rumor, which stays here until the slot is taken again. */
  dueUs: u64;
  kind: Kind;
  label: u16;
  id: u16;
  nodes: u16;
  private valueBytes: u16;
  private entryBytes: u16;
  private setBytes: u16;
  /** The origin at which the message to the current target goes on. */
  private cursor: u16;
  /** 0 if the table holds only the node's own rumor. */
  private rowBytes: u16;

  static sizeFor(config: Config, cooperates: bool): u32 {
    const table = Entry.sizeFor(config.capacity, config.valueBytes) * (cooperates ? <u32>config.capacity : 1);
    return aligned(Instance.setsAt() + Set.Count * Bitset.sizeFor(config.capacity) + table, 8);
  }

  @inline private static setsAt(): u32 {
    return aligned(offsetof<Instance>(), 8) + aligned(offsetof<Rounds>(), 8);
  }

  init(config: Config, cooperates: bool, messageFrames: u32): void {
    this.kind = Kind.None;
    this.id = config.id;
    this.nodes = config.capacity;
    this.valueBytes = config.valueBytes;
    this.entryBytes = <u16>Entry.sizeFor(config.capacity, config.valueBytes);
    this.setBytes = <u16>Bitset.sizeFor(config.capacity);
    this.rowBytes = cooperates ? this.entryBytes : 0;
    this.rounds.init(config, messageFrames);
  }

  /** Takes up the value in `io`, for the destinations that follow it or else for all. */
  start(io: Io, serial: u32, deadline: u32): void {
    this.dueUs = io.timeUs + <u64>deadline * this.rounds.lengthUs;
    changetype<Bytes>(this.destinations).clear(Set.Count * this.setBytes);
    this.known.add(this.id);
    const own = this.own;
    changetype<Bytes>(own).clear(this.entryBytes);
    own.serial = serial;
    own.origin = this.id;
    own.value.copyFrom(io.data, io.length);
    if (io.length == this.valueBytes) this.owed.addRange(0, this.nodes);
    this.destinations.copy(this.owed, this.nodes);
    this.rounds.start(io.timeUs);
  }

  /** Sends the node's own rumor to each destination that may still lack it. */
  finish(kind: Kind): void {
    this.targets.copy(this.owed, this.nodes);
    this.kind = this.targets.isEmpty(this.nodes) ? Kind.None : kind;
  }

  /**
   * Records the round's sends. Only now are they sure to have arrived: had the record left sooner, a crash could let it
   * outlive the frames that it speaks of.
   */
  closeRound(): void {
    const nodes = this.nodes;
    const sendable = this.sendable;
    if (this.kind == Kind.Rumors) {
      for (let origin = sendable.first(nodes); origin != NONE; origin = sendable.next(origin + 1, nodes)) {
        this.entryOf(origin).owed(this.valueBytes).removeAll(this.served, nodes);
      }
    }
    this.rounds.lateFrames += this.targets.count(nodes);
    this.targets.clear(nodes);
    this.served.clear(nodes);
  }

  /** Starts sending `kind` to the targets. Rumors learnt from now on wait for the next round. */
  openRound(kind: Kind): void {
    this.kind = kind;
    this.cursor = 0;
    this.targets.remove(this.id);
    this.sendable.copy(this.known, this.nodes);
  }

  /** Whether a frame from `peer` comes from an instance that started within a round of this one. */
  matches(peer: u32, header: Header): bool {
    const round = this.rounds.current;
    // Only the age of an instance that has matched before is known, and only to within a round.
    if (<u32>header.round + 1 < round && this.heard.has(peer) && this.holds(peer, header.serial))
      this.rounds.lateFrames++;
    return header.label == this.label && <u32>header.round - round <= 1;
  }

  holds(origin: u32, serial: u32): bool {
    return this.known.has(origin) && this.entryOf(origin).serial == serial;
  }

  /** One rumor an origin: any other from the same origin belongs to an instance of another age. */
  @inline merge(entry: Entry): void {
    const mine = this.entryOf(entry.origin);
    const owed = mine.owed(this.valueBytes);
    if (!this.known.has(entry.origin)) {
      this.known.add(entry.origin);
      changetype<Bytes>(mine).copyFrom(changetype<Bytes>(entry), this.entryBytes);
      owed.remove(this.id);
    } else if (mine.serial == entry.serial) {
      owed.keepOnly(entry.owed(this.valueBytes), this.nodes);
    }
  }

  /** Starts a frame for the next target, and fills it unless entries are to follow. */
  beginFrame(io: Io): void {
    const target = this.targets.after(this.id, this.nodes);
    if (this.cooperating) {
      io.begin(this.kind, target);
      io.append<u32>(this.own.serial);
      io.append<u16>(this.label);
      io.append<u16>(<u16>this.rounds.current);
      if (this.kind == Kind.Greet) this.targets.remove(target);
      return;
    }
    this.sendOwn(io, this.kind, target);
    if (this.rounds.isOver(io.timeUs)) this.rounds.lateFrames++;
    this.targets.remove(target);
    if (this.targets.isEmpty(this.nodes)) this.kind = Kind.None;
  }

  sendOwn(io: Io, kind: Kind, target: u32): void {
    io.begin(kind, target);
    io.append<u32>(this.own.serial);
    io.appendBytes(this.own.value, this.valueBytes);
    io.rumors = 1;
  }

  /** Adds up to `room` entries. The target counts as served once the last has left. */
  appendEntries(io: Io, room: u32): void {
    const sendable = this.sendable;
    let origin = sendable.next(this.cursor, this.nodes);
    for (; origin != NONE && io.rumors < room; origin = sendable.next(origin + 1, this.nodes)) {
      io.appendBytes(changetype<Bytes>(this.entryOf(origin)), this.entryBytes);
      io.rumors++;
    }
    this.cursor = <u16>max(origin, 0);
    if (origin != NONE) return;
    this.targets.remove(io.peer);
    this.served.add(io.peer);
  }

  @inline get cooperating(): bool {
    return this.kind <= Kind.Rumors;
  }

  @inline get deadlineUs(): u64 {
    if (!this.cooperating) return this.kind == Kind.None ? NEVER : AT_ONCE;
    return this.rounds.deadline(!this.targets.isEmpty(this.nodes));
  }

  @inline get rounds(): Rounds {
    return region<Rounds>(changetype<usize>(this), aligned(offsetof<Instance>(), 8));
  }

  /** The paper's D. */
  @inline get destinations(): NodeSet {
    return this.set(Set.Destinations);
  }

  /** The paper's W: who may still lack the node's own rumor. */
  @inline get owed(): NodeSet {
    return this.own.owed(this.valueBytes);
  }

  /** Who has yet to be sent this round's message. */
  @inline get targets(): NodeSet {
    return this.set(Set.Targets);
  }

  /** Who has sent this instance rumors. */
  @inline get heard(): NodeSet {
    return this.set(Set.Heard);
  }

  /** The schedule's own. */
  @inline get spare(): NodeSet {
    return this.set(Set.Spare);
  }

  /** The paper's R, by origin. */
  @inline private get known(): NodeSet {
    return this.set(Set.Known);
  }

  /** R as it stood when the round opened. */
  @inline private get sendable(): NodeSet {
    return this.set(Set.Sendable);
  }

  /** Who has been sent the whole of this round's message. */
  @inline private get served(): NodeSet {
    return this.set(Set.Served);
  }

  @inline private get own(): Entry {
    return this.entryOf(this.id);
  }

  @inline private entryOf(origin: u32): Entry {
    return region<Entry>(changetype<usize>(this.set(Set.Count)), origin * this.rowBytes);
  }

  @inline private set(which: u32): NodeSet {
    return region<NodeSet>(changetype<usize>(this), Instance.setsAt() + which * this.setBytes);
  }
}
