// vote: agreement across a lossy multi-hop mesh. docs/agreement.md gives the argument for its safety.
//
// Each node's value in hush is its latest ballot. A node that sees a majority of votes in one round moves on to the next,
// and locks its vote if a majority were for the same proposal. A node that sees a later round repeats a vote from it. A
// majority of locked votes in one round decides. The decision has an origin of its own, which every decider writes alike.

import { NEVER } from "../../core/clock";
import { Config } from "../../core/config";
import { Io } from "../../core/io";
import { Bytes, aligned, region } from "../../core/memory";
import { random } from "../../core/random";
import { CHANGED, Counter, Fault, OK, PERSIST } from "../../core/status";
import { Hush } from "../../gossip/hush/hush";
import { Decision } from "../decision";
import { Ballot, MAX_ROUND } from "./ballot";
import { BallotBox, Likeness } from "./ballot-box";
import { Reminder } from "./reminder";

const enum Option {
  Rounds = 9,
}

/** hush has room for 16,384 origins, and the decision takes one. */
const MAX_NODES: u32 = 16383;

@unmanaged
export class Vote {
  /** The first instance that this node does not know to be decided. It votes in no other. */
  private instance: u32;
  /** The host has submitted to no instance from this one on. */
  private unsubmitted: u32;
  /** The pardon that a learner waits for, as it stood before the latest frame. */
  private awaitedPardon: u32;
  private ballotBytes: u16;
  private lastRound: u8;
  /** The latest round seen, in the latest instance that has had one. */
  private round: u8;
  private isExhausted: bool;

  moduleId(): u32 {
    return 0x0b01;
  }

  stateSize(config: Config): i32 {
    if (config.capacity > MAX_NODES || config.option(Option.Rounds, 0) > MAX_ROUND) return Fault.OverLimit;
    if (<u32>config.faultBound * 2 >= config.capacity) return Fault.BadFaultBound;
    config.capacity++;
    const size = changetype<Hush>(0).sizeWith(config, Ballot.sizeFor(config.valueBytes));
    config.capacity--;
    return size < 0 ? size : hushAt(config.valueBytes) + size;
  }

  init(config: Config, nowUs: u64): void {
    this.ballotBytes = <u16>Ballot.sizeFor(config.valueBytes);
    this.lastRound = <u8>config.option(Option.Rounds, MAX_ROUND);
    this.decision.valueBytes = config.valueBytes;
    this.reminder.init(config);
    config.capacity++;
    this.hush.initWith(config, this.ballotBytes, nowUs);
    config.capacity--;
    if (!config.restarted) return;
    this.own.pardon = max<u32>(random().next(), 1);
    this.awaitedPardon = this.own.ticket;
    this.publish(nowUs);
  }

  /** hush gives up a restored value for any later version that it hears of, so one that still matters is published anew. */
  resume(nowUs: u64): i32 {
    const status = (this.hush.resume(nowUs) & PERSIST) | (this.decision.isMade ? CHANGED : OK);
    return this.isLearner || this.ownRound > 0 ? status | this.publish(nowUs) : status;
  }

  /** A proposal that comes after the node has been drawn in, or after the decision, just loses. */
  submit(io: Io): i32 {
    if (io.length != this.decision.valueBytes) return Fault.BadValue;
    if (io.tag < this.unsubmitted) return Fault.AlreadySubmitted;
    if (io.tag > this.instance) return Fault.Busy;
    this.unsubmitted = io.tag + 1;
    if (io.tag < this.instance || this.ownRound > 0) return OK;
    return this.propose(io.data, io.timeUs) | this.advance(io.timeUs);
  }

  receive(io: Io): i32 {
    if (io.peer >= this.box.nodes) return Fault.UnknownPeer;
    const status = this.hush.receive(io);
    if (status < 0 || !(status & CHANGED)) return status;
    this.reminder.postpone(io.timeUs);
    return (status & PERSIST) | this.advance(io.timeUs);
  }

  poll(io: Io): i32 {
    let status = OK;
    if (io.timeUs >= this.remindsAtUs) {
      status = this.hush.publish(changetype<Bytes>(this.own), io.timeUs);
      this.reminder.postpone(io.timeUs);
    }
    return (status | this.hush.poll(io)) & PERSIST;
  }

  nextDeadline(): u64 {
    return min(this.hush.nextDeadline(), this.remindsAtUs);
  }

  mayDoze(): bool {
    return this.hush.mayDoze();
  }

  read(io: Io): i32 {
    return this.decision.read(io);
  }

  takeChange(): i32 {
    return this.decision.takeChange();
  }

  counter(which: u32): u32 {
    if (which == Counter.Round) return this.round;
    if (which == Counter.Exhausted) return <u32>this.isExhausted;
    if (which == Counter.Abstains) return <u32>this.isLearner;
    return which == Counter.Known ? <u32>this.decision.isMade : this.hush.counter(which);
  }

  /** Takes every step that the ballots at hand allow. */
  private advance(nowUs: u64): i32 {
    let status = OK;
    for (let stepped: i32; (stepped = this.step(nowUs)) != OK;) status |= stepped;
    if (this.isLearner) this.awaitedPardon = this.own.ticket + this.box.tickets;
    return status;
  }

  /** Returns OK if there is nothing to do. */
  private step(nowUs: u64): i32 {
    const box = this.box;
    const outcome = box.outcome;
    if (outcome && !this.decision.settles(outcome.instance)) return this.learn(outcome, nowUs);
    const foremost = box.foremost(this.instance);
    // After the last instance that can be numbered, `instance` is 0 again.
    if (!foremost || this.decision.settles(this.instance)) return OK;
    const round = foremost.round;
    this.round = <u8>round;
    if (foremost.isLocked && box.count(foremost, Likeness.Locked) >= box.majority) return this.decide(foremost, nowUs);
    if (this.isLearner) return OK;
    if (round == 0) return this.propose(foremost.value, nowUs);
    if (round > this.ownRound) return this.cast(foremost, round, foremost.isLocked, nowUs);
    if (box.count(foremost, Likeness.Round) < box.majority) return OK;

    this.isExhausted = round >= this.lastRound;
    if (this.isExhausted) return OK;
    // Popularity counts only once: later it would keep two even camps apart, where rank brings them together.
    const choice = round == 1 ? box.favourite(foremost) : foremost;
    return this.cast(choice, round + 1, box.count(choice, Likeness.Proposal) >= box.majority, nowUs);
  }

  /** Votes for `value` in round 1. A learner can only suggest it. */
  private propose(value: Bytes, nowUs: u64): i32 {
    const own = this.own;
    const isLearner = this.isLearner;
    own.instance = this.instance;
    own.value.copyFrom(value, this.decision.valueBytes);
    if (!isLearner) own.pardon = this.box.tickets;
    own.setRound(isLearner ? 0 : 1, isLearner);
    return this.publish(nowUs);
  }

  private cast(model: Ballot, round: u32, isLocked: bool, nowUs: u64): i32 {
    this.own.copyFrom(model, this.decision.valueBytes);
    this.own.setRound(round, isLocked);
    return this.publish(nowUs);
  }

  private publish(nowUs: u64): i32 {
    this.hush.publish(changetype<Bytes>(this.own), nowUs);
    this.reminder.start(nowUs);
    return PERSIST;
  }

  private decide(winner: Ballot, nowUs: u64): i32 {
    // Deciders may be in different rounds. Without the round they all write the same bytes, which travel only once.
    const outcome = this.outcome;
    outcome.copyFrom(winner, this.decision.valueBytes);
    outcome.setRound(0, false);
    this.hush.publishAs(this.box.nodes, outcome.instance, changetype<Bytes>(outcome), nowUs);
    return this.learn(outcome, nowUs);
  }

  /**
   * A decision that names a learner's ticket was made after the learner restarted. No later instance was open before it,
   * so in those the learner cannot have voted.
   */
  private learn(outcome: Ballot, nowUs: u64): i32 {
    this.instance = outcome.instance + 1;
    this.isExhausted = false;
    const status = this.decision.make(outcome.instance, outcome.value);
    if (!this.isLearner || outcome.pardon != this.awaitedPardon) return status;
    this.own.pardon = 0;
    this.own.setRound(0, false);
    return status | this.publish(nowUs);
  }

  private get remindsAtUs(): u64 {
    const own = this.own;
    const isWaiting = own.instance == this.instance && (own.round > 0 || own.isSuggestion) && !this.isExhausted;
    return isWaiting && this.hush.nextDeadline() == NEVER ? this.reminder.dueUs : NEVER;
  }

  /** It has lost its state, so it may have voted already in the open instance. */
  @inline private get isLearner(): bool {
    return this.own.ticket != 0;
  }

  /** 0 until the node has voted in the open instance. */
  @inline private get ownRound(): u32 {
    return this.own.instance == this.instance ? this.own.round : 0;
  }

  @inline private get reminder(): Reminder {
    return region<Reminder>(changetype<usize>(this), aligned(offsetof<Vote>(), 8));
  }

  /** Kept apart from hush's copy, which a ballot from an earlier life may replace. */
  @inline private get own(): Ballot {
    return region<Ballot>(changetype<usize>(this.reminder), offsetof<Reminder>());
  }

  @inline private get outcome(): Ballot {
    return region<Ballot>(changetype<usize>(this.own), aligned(this.ballotBytes, 4));
  }

  @inline private get decision(): Decision {
    return region<Decision>(changetype<usize>(this.outcome), aligned(this.ballotBytes, 4));
  }

  private get hush(): Hush {
    return region<Hush>(changetype<usize>(this), hushAt(this.ballotBytes - Ballot.sizeFor(0)));
  }

  @inline private get box(): BallotBox {
    return changetype<BallotBox>(this.hush.replica);
  }
}

function hushAt(valueBytes: u32): u32 {
  const ballots = 2 * aligned(Ballot.sizeFor(valueBytes), 4);
  return aligned(aligned(offsetof<Vote>(), 8) + offsetof<Reminder>() + ballots + Decision.sizeFor(valueBytes), 8);
}
