// The rounds that consensus and gossip share in Gilbert and Kowalski, "Distributed Agreement with Optimal Communication
// Complexity": ChooseC (section 3.1), LUConsensus (3.2), and three sweeps, each a Disseminate (3.3) or a Collect (5).

import { Bitset, NONE } from "../core/bitset";
import { AT_ONCE, NEVER } from "../core/clock";
import { Config } from "../core/config";
import { Io } from "../core/io";
import { aligned, region } from "../core/memory";
import { random } from "../core/random";
import { Counter, Fault } from "../core/status";
import { NodeSet } from "../rounds/node-set";
import { Rounds } from "../rounds/rounds";
import { Constants, CHOOSING_ROUNDS, SWEEPS } from "./constants";
import { BODY_AT, Kind, roundOf } from "./frame";

const enum Set {
  Coordinators,
  Targets,
  Callers,
  Awaited,
  Unnotified,
  Count,
}

/**
 * Decides who sends which kind of frame to whom in each round. Its owner fills and reads the bodies, and has the methods
 * `beginSweep`, `hearCall`, `mayAnswer` and `endRounds`.
 */
@unmanaged
export class Committee {
  /** Of this round's frames. */
  kind: Kind;
  /** From 0, or -1 before the first. */
  sweep: i32;
  /** The paper's c_i: how many nodes answered, in the groups that are done. */
  answered: u32;
  /** The group that this node called last, and how many of it answered. */
  group: u16;
  groupAnswers: u16;
  id: u16;
  nodes: u16;
  isCoordinator: bool;
  running: bool;
  /** This node made a call in the latest round for one. */
  private called: bool;

  /** An error, or the bytes that it needs. */
  static sizeFor(config: Config): i32 {
    if (Rounds.check(config) < 0 || Constants.check(config) < 0) return Fault.OverLimit;
    if (config.mtu < BODY_AT + Bitset.sizeFor(config.capacity)) return Fault.MtuTooSmall;
    return aligned(Committee.setsAt() + Set.Count * Bitset.sizeFor(config.capacity), 8);
  }

  @inline private static setsAt(): u32 {
    return aligned(offsetof<Committee>(), 8) + aligned(offsetof<Rounds>(), 8) + aligned(offsetof<Constants>(), 4);
  }

  init(config: Config, messageFrames: u32, floods: bool): void {
    this.id = config.id;
    this.nodes = config.capacity;
    this.sweep = -1;
    this.rounds.init(config, messageFrames);
    this.constants.init(config, floods);
  }

  /** ChooseC, rounds 0 and 1. */
  start(nowUs: u64): void {
    this.running = true;
    this.rounds.start(nowUs);
    this.kind = Kind.Announce;
    this.isCoordinator = random().below(this.nodes) < this.constants.coordinators;
    if (!this.isCoordinator) return;
    this.coordinators.add(this.id);
    this.targets.addRandom(this.constants.intermediaries, this.nodes);
    this.targets.remove(this.id);
    this.callers.add(this.id);
  }

  /** Leaves the rounds for good, and makes every other node the target of a Fallback frame. */
  fallBack(): void {
    this.running = false;
    this.kind = Kind.Fallback;
    this.targets.addRange(0, this.nodes);
    this.targets.remove(this.id);
  }

  @inline get hasFallenBack(): bool {
    return this.kind == Kind.Fallback;
  }

  repeatFallback(peer: u32): void {
    if (this.hasFallenBack) this.targets.add(peer);
  }

  advance<Owner>(owner: Owner, nowUs: u64): void {
    while (this.running && this.rounds.advance(nowUs)) {
      this.rounds.lateFrames += this.targets.count(this.nodes);
      this.targets.clear(this.nodes);
      this.plan(owner);
      this.targets.remove(this.id);
    }
  }

  /** Whether `io` holds a whole frame of ChooseC. */
  holdsChoosing(io: Io): bool {
    if (io.holds(Kind.Announce)) return io.length == BODY_AT;
    const isRoster = io.holds(Kind.Roster) && io.length == BODY_AT + Bitset.sizeFor(this.nodes);
    return isRoster && changetype<NodeSet>(io.data.from(BODY_AT)).isWithin(this.nodes);
  }

  isMajority(count: u32): bool {
    return count > this.nodes >> 1;
  }

  isPeer(id: u32): bool {
    return id < this.nodes && id != this.id;
  }

  /** Takes note of a frame, and returns whether it belongs to this round. A Report is left to `noteReport`. */
  hear(io: Io): bool {
    if (this.hasFallenBack || !this.rounds.admits(roundOf(io)) || !this.running || !io.holds(this.kind)) return false;
    if (this.kind == Kind.Announce || this.kind == Kind.Call) this.callers.add(io.peer);
    if (this.kind == Kind.Roster) this.coordinators.addAll(changetype<NodeSet>(io.data.from(BODY_AT)), this.nodes);
    if (this.kind == Kind.Answer) this.noteAnswer(io.peer);
    return true;
  }

  noteReport(group: u32, answers: u32): void {
    if (!this.unnotified.has(group)) return;
    this.unnotified.remove(group);
    this.answered += answers;
  }

  /** Starts the frame for the next target, if one is due. The owner adds the body, and then calls `sent`. */
  beginFrame(io: Io): bool {
    const target = this.targets.after(this.id, this.nodes);
    if (target == NONE || (this.running && io.timeUs < this.rounds.sendAtUs)) return false;
    io.begin(this.kind, target);
    io.append<u16>(<u16>this.rounds.current);
    if (this.kind == Kind.Roster) this.callers.appendTo(io, this.nodes);
    return true;
  }

  sent(target: u32): void {
    this.targets.remove(target);
  }

  @inline get deadlineUs(): u64 {
    const hasFrames = !this.targets.isEmpty(this.nodes);
    if (this.running) return this.rounds.deadline(hasFrames);
    return hasFrames ? AT_ONCE : NEVER;
  }

  counter(which: u32): u32 {
    if (which == Counter.Fallbacks) return <u32>this.hasFallenBack;
    return which == Counter.PlannedRounds ? this.constants.allRounds : this.rounds.counter(which);
  }

  /** The first id of a group. Groups are runs of ids. */
  groupStart(group: u32): u32 {
    return (group * this.nodes) / this.constants.groups;
  }

  private plan<Owner>(owner: Owner): void {
    const constants = this.constants;
    const round = this.rounds.current;
    if (round < CHOOSING_ROUNDS) return this.planRoster();
    if (round < constants.firstSweepRound) return this.tellCoordinators(Kind.Call, this.isCoordinator);

    const step = (round - constants.firstSweepRound) % constants.sweepRounds;
    if (step == 0) {
      if (this.called) this.answered = this.groupAnswers; // The last call went to everyone.
      if (++this.sweep == SWEEPS) {
        this.running = false;
        return owner.endRounds();
      }
      owner.beginSweep();
      this.answered = 0;
      this.unnotified.addRange(0, constants.groups);
    }
    if (step % 3 == 0) this.planCall(owner, step == 3 * <u32>constants.repeats);
    else if (step % 3 == 1) this.planAnswer(owner);
    else this.planReport();
  }

  private planRoster(): void {
    this.kind = Kind.Roster;
    this.targets.copy(this.callers, this.nodes);
    this.coordinators.addAll(this.callers, this.nodes);
  }

  private planCall<Owner>(owner: Owner, toEveryone: bool): void {
    const group = this.isCoordinator ? this.unnotified.draw(this.nodes) : NONE;
    this.kind = Kind.Call;
    this.called = group != NONE;
    this.groupAnswers = 0;
    this.callers.clear(this.nodes);
    if (this.called) {
      this.group = <u16>group;
      if (toEveryone) this.targets.addRange(0, this.nodes);
      else this.targets.addRange(this.groupStart(group), this.groupStart(group + 1));
    }
    this.awaited.copy(this.targets, this.nodes);
    if (this.targets.has(this.id)) owner.hearCall();
  }

  private planAnswer<Owner>(owner: Owner): void {
    this.kind = Kind.Answer;
    if (!owner.mayAnswer()) return;
    this.targets.copy(this.callers, this.nodes);
    this.noteAnswer(this.id);
  }

  private planReport(): void {
    this.tellCoordinators(Kind.Report, this.called);
    if (this.called) this.noteReport(this.group, this.groupAnswers);
  }

  private tellCoordinators(kind: Kind, hasNews: bool): void {
    this.kind = kind;
    if (hasNews) this.targets.copy(this.coordinators, this.nodes);
  }

  private noteAnswer(node: u32): void {
    if (this.awaited.has(node)) this.groupAnswers++;
    this.awaited.remove(node);
  }

  @inline get rounds(): Rounds {
    return region<Rounds>(changetype<usize>(this), aligned(offsetof<Committee>(), 8));
  }

  @inline get constants(): Constants {
    return region<Constants>(changetype<usize>(this.rounds), aligned(offsetof<Rounds>(), 8));
  }

  /** The paper's coords. */
  @inline private get coordinators(): NodeSet {
    return this.set(Set.Coordinators);
  }

  /** Who has yet to be sent this round's message. */
  @inline private get targets(): NodeSet {
    return this.set(Set.Targets);
  }

  /** The coordinators to answer in the next round. */
  @inline private get callers(): NodeSet {
    return this.set(Set.Callers);
  }

  /** Who was called and has not answered, so that no answer counts twice. */
  @inline private get awaited(): NodeSet {
    return this.set(Set.Awaited);
  }

  /** The paper's L: groups. */
  @inline private get unnotified(): NodeSet {
    return this.set(Set.Unnotified);
  }

  @inline private set(which: u32): NodeSet {
    return region<NodeSet>(changetype<usize>(this), Committee.setsAt() + which * Bitset.sizeFor(this.nodes));
  }
}
