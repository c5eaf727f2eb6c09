// Canetti-Rabin consensus over gossip: Figures 5 and 6 of Georgiou, Gilbert, Guerraoui and Kowalski, "Asynchronous
// Gossip". Numbers in comments are the lines of Figure 5.
//
// An iteration is three elections, and an election (get-core) is three gossips, here called stages. A node's rumor in a
// stage is its set R of votes. Only the union of the rumors is ever used, so a frame carries that once, and the gossip
// tracks just whose rumors are in it.
//
// The paper's messages carry the whole history, for laggards to adopt. All that a laggard takes from it is the sender's
// R and ballot, so that is all the history kept here.

import { Decision } from "../agreement/decision";
import { BLANK, majorityOf } from "../agreement/quorum";
import { Bitset } from "../core/bitset";
import { NEVER } from "../core/clock";
import { Config } from "../core/config";
import { Io } from "../core/io";
import { Bytes, aligned, region } from "../core/memory";
import { random } from "../core/random";
import { CHANGED, Counter, Fault, OK } from "../core/status";
import { NodeSet } from "../rounds/node-set";

const FIRST_PROTOCOL_NUMBER: u32 = 16;

const enum Election {
  Estimate,
  Preference,
  Coin,
}

const LEVELS: u32 = 3;
const STAGES_AN_ITERATION: u32 = 3 * LEVELS;
/** Stages count from 1. The last is a gossip of the decision, which nothing follows. */
const DECIDED: u32 = u32.MAX_VALUE;
const LAST_VOTING_STAGE: u32 = i32.MAX_VALUE;
/** A gossip that promises no majority is given this many steps to bring one. */
const FALLBACK_STEPS: u64 = 4;

/** Where a node stands. It lies the same in state and in each frame, and is followed by R: who voted 0, and who 1. */
@unmanaged
class Standing {
  stage: u32;
  /** The node's vote, or in a coin election the preference that it saw win, or the decision. */
  ballot: u8;

  static sizeFor(nodes: u32): u32 {
    return offsetof<Standing>() + 2 * Bitset.sizeFor(nodes);
  }

  @inline static of(io: Io): Standing {
    return changetype<Standing>(io.data.from(1));
  }

  @inline get election(): Election {
    return ((this.stage - 1) / LEVELS) % 3;
  }

  /** The same for each of an election's stages, and different for any other's. */
  @inline get electionNumber(): u32 {
    return (this.stage + LEVELS - 1) / LEVELS;
  }

  @inline voters(vote: u32, nodes: u32): NodeSet {
    return region<NodeSet>(changetype<usize>(this), offsetof<Standing>() + vote * Bitset.sizeFor(nodes));
  }

  isWellFormed(nodes: u32): bool {
    if (!this.voters(0, nodes).isWithin(nodes) || !this.voters(1, nodes).isWithin(nodes)) return false;
    if (this.stage == DECIDED) return this.ballot < BLANK;
    if (this.stage == 0 || this.stage > LAST_VOTING_STAGE) return false;
    return this.ballot < BLANK || (this.ballot == BLANK && this.election != Election.Estimate);
  }
}

@unmanaged
export class CanettiRabin<S> {
  private fallbackAtUs: u64;
  private spreaderAt: u32;
  private fallbacks: u32;
  private iteration: u32;
  private nodes: u16;
  private id: u16;
  private hasSubmitted: bool;

  moduleId(): u32 {
    return ((FIRST_PROTOCOL_NUMBER + changetype<S>(this).ordinal) << 8) | 1;
  }

  leastMtu(config: Config): u32 {
    return changetype<S>(this).smallestFrame(config) - config.valueBytes + Standing.sizeFor(config.capacity);
  }

  stateSize(config: Config): i32 {
    if (config.valueBytes != 1) return Fault.OverLimit;
    if (config.mtu < this.leastMtu(config)) return Fault.MtuTooSmall;
    if (config.faultBound > (config.capacity - 1) >> 1) return Fault.BadFaultBound;
    config.valueBytes = 0;
    const spreaderBytes = changetype<S>(this).sizeFor(config);
    config.valueBytes = 1;
    return this.ownSize(config) + spreaderBytes;
  }

  init(config: Config, nowUs: u64): void {
    this.nodes = config.capacity;
    this.id = config.id;
    this.fallbackAtUs = NEVER;
    this.decision.valueBytes = 1;
    this.spreaderAt = this.ownSize(config);
    const spreader = this.spreader;
    const faultBound = config.faultBound;
    // A gossip that can fall back need not be sized for the worst.
    if (isDefined(spreader.tellAll)) config.faultBound = 0;
    config.valueBytes = 0;
    spreader.init(config, nowUs, Standing.sizeFor(config.capacity));
    config.valueBytes = 1;
    config.faultBound = faultBound;
  }

  shareChannel(): void {
    this.spreader.shareChannel();
  }

  /** A proposal that comes after the node has been drawn in just loses. */
  submit(io: Io): i32 {
    if (io.length != 1 || io.data.get<u8>(0) > 1 || io.tag != 0) return Fault.BadValue;
    if (this.hasSubmitted) return Fault.AlreadySubmitted;
    this.hasSubmitted = true;
    if (this.standing.stage > 0) return OK;
    this.enter(1, io.data.get<u8>(0), io.timeUs); // 7
    return this.advance(io.timeUs);
  }

  receive(io: Io): i32 {
    const nodes: u32 = this.nodes;
    const theirs = Standing.of(io);
    if (!this.spreader.accepts(io) || !theirs.isWellFormed(nodes)) return Fault.BadFrame;
    if (!this.spreader.isPeer(io.peer)) return Fault.UnknownPeer;
    const ours = this.standing;
    if (theirs.stage < ours.stage) return OK;
    let status = OK;
    if (theirs.stage > ours.stage) status = this.enter(theirs.stage, theirs.ballot, io.timeUs); // Figure 6, 16–23
    ours.voters(0, nodes).addAll(theirs.voters(0, nodes), nodes);
    ours.voters(1, nodes).addAll(theirs.voters(1, nodes), nodes);
    this.spreader.merge(io);
    return status | this.advance(io.timeUs);
  }

  poll(io: Io): i32 {
    const spreader = this.spreader;
    if (isDefined(spreader.tellAll)) {
      if (io.timeUs >= this.fallbackAtUs) {
        this.fallbackAtUs = NEVER;
        this.fallbacks++;
        spreader.tellAll();
      }
    }
    spreader.poll(io);
    if (io.length > 0) io.data.from(1).copyFrom(changetype<Bytes>(this.standing), Standing.sizeFor(this.nodes));
    return OK;
  }

  nextDeadline(): u64 {
    return min(this.spreader.nextDeadline(), this.fallbackAtUs);
  }

  forgetPeer(peer: u32): void {
    this.spreader.forgetPeer(peer);
  }

  read(io: Io): i32 {
    return this.decision.read(io);
  }

  takeChange(): i32 {
    return this.decision.takeChange();
  }

  counter(which: u32): u32 {
    if (which == Counter.Round) return this.iteration;
    if (which == Counter.Fallbacks) return this.fallbacks;
    return which == Counter.Known ? <u32>this.decision.isMade : 0;
  }

  /** Ends each stage that has a majority of its rumors. */
  private advance(nowUs: u64): i32 {
    const standing = this.standing;
    while (standing.stage < LAST_VOTING_STAGE && this.spreader.values.count >= majorityOf(this.nodes)) {
      let ballot: u32 = standing.ballot;
      if (standing.stage % LEVELS == 0) {
        const zeros = standing.voters(0, this.nodes).count(this.nodes);
        const ones = standing.voters(1, this.nodes).count(this.nodes);
        const leader = <u32>(ones > zeros);
        if (standing.election == Election.Estimate) {
          if (min(zeros, ones) == 0) return this.enter(DECIDED, leader, nowUs); // 15–16
          ballot = max(zeros, ones) >= majorityOf(this.nodes) ? leader : BLANK; // 12–14
        } else if (standing.election == Election.Preference) {
          ballot = zeros + ones > 0 ? leader : BLANK; // 21–22, where ⊥ must not count as a value
        } else if (ballot == BLANK) ballot = <u32>(zeros == 0); // 23–25
      }
      this.enter(standing.stage + 1, ballot, nowUs);
    }
    return OK;
  }

  /** Begins a later stage, and votes if it is of a new election. */
  private enter(stage: u32, ballot: u32, nowUs: u64): i32 {
    const standing = this.standing;
    const spreader = this.spreader;
    const before = standing.electionNumber;
    standing.stage = stage;
    standing.ballot = <u8>ballot;
    spreader.clear();
    spreader.start(changetype<Bytes>(standing), nowUs);
    if (isDefined(spreader.tellAll)) {
      this.fallbackAtUs = stage == DECIDED ? NEVER : nowUs + FALLBACK_STEPS * spreader.stepUs;
      if (stage == DECIDED) spreader.tellAll();
    }
    if (stage == DECIDED) {
      this.decision.make(0, changetype<Bytes>(standing).from(offsetof<Standing>("ballot")));
      return CHANGED;
    }
    this.iteration = (stage - 1) / STAGES_AN_ITERATION + 1;
    if (standing.electionNumber == before) return OK;
    standing.voters(0, this.nodes).clear(this.nodes);
    standing.voters(1, this.nodes).clear(this.nodes);
    const vote = standing.election == Election.Coin ? <u32>(random().below(this.nodes) != 0) : ballot; // 11, 18, 20
    if (vote != BLANK) standing.voters(vote, this.nodes).add(this.id);
    return OK;
  }

  private ownSize(config: Config): u32 {
    return aligned(this.standingAt + Standing.sizeFor(config.capacity), 8);
  }

  @inline private get standingAt(): u32 {
    return aligned(offsetof<CanettiRabin<S>>(), 4) + Decision.sizeFor(1);
  }

  @inline private get decision(): Decision {
    return region<Decision>(changetype<usize>(this), aligned(offsetof<CanettiRabin<S>>(), 4));
  }

  @inline private get standing(): Standing {
    return region<Standing>(changetype<usize>(this), this.standingAt);
  }

  @inline private get spreader(): S {
    return region<S>(changetype<usize>(this), this.spreaderAt);
  }
}
