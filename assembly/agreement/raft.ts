// Raft for one decision, after section 4.3 of Afek et al., "Object Oriented Consensus". The log has one entry, which
// each new leader writes again in its own term.
//
// Every frame states the sender's role, term, vote and entry. From a candidate that is RequestVote, from a leader
// AppendEntries, and from a follower the answer to both. So frames may be lost, repeated and reordered, and none is kept.

import { Bitset, NONE } from "../core/bitset";
import { AT_ONCE, NEVER } from "../core/clock";
import { Config } from "../core/config";
import { BROADCAST, Io } from "../core/io";
import { Bytes, region } from "../core/memory";
import { random } from "../core/random";
import { CHANGED, Counter, Fault, OK, PERSIST } from "../core/status";
import { Decision } from "./decision";
import { majorityOf } from "./quorum";
import { NOBODY, RaftFrame, Role } from "./raft-frame";

const enum Option {
  TimeoutUs,
  Rounds = 9,
}

const DEFAULT_TERMS: u64 = 1024;
/** A term takes two answers from each node, and their acknowledgements. */
const TIMEOUT_FRAMES_A_NODE: u64 = 4;
/** Timeouts double with each term, up to this many times, so that a slow network is outwaited. */
const MAX_DOUBLINGS: u32 = 6;

@unmanaged
export class Raft {
  private timeoutUs: u64;
  private expiresAtUs: u64;
  private setBytes: u32;
  private id: u16;
  private nodes: u16;
  private lastTerm: u16;
  private term: u16;
  private entryTerm: u16;
  private votedFor: u16;
  private role: u8;
  /** Everyone has yet to hear of this node's role. */
  private hasNews: bool;
  private hasSubmitted: bool;
  private isExhausted: bool;

  moduleId(): u32 {
    return 0x0a01;
  }

  stateSize(config: Config): i32 {
    if (config.option(Option.Rounds, 0) > u16.MAX_VALUE) return Fault.OverLimit;
    if (config.mtu < RaftFrame.sizeFor(Role.Leader, config.valueBytes)) return Fault.MtuTooSmall;
    if (<u32>config.faultBound * 2 >= config.capacity) return Fault.BadFaultBound;
    return offsetof<Raft>() + 4 * Bitset.sizeFor(config.capacity) + Decision.sizeFor(config.valueBytes);
  }

  init(config: Config, _nowUs: u64): void {
    this.timeoutUs = config.option(Option.TimeoutUs, TIMEOUT_FRAMES_A_NODE * config.capacity * config.frameUs);
    this.expiresAtUs = NEVER;
    this.setBytes = Bitset.sizeFor(config.capacity);
    this.id = config.id;
    this.nodes = config.capacity;
    this.lastTerm = <u16>config.option(Option.Rounds, DEFAULT_TERMS);
    this.votedFor = NOBODY;
    this.decision.valueBytes = config.valueBytes;
    if (config.restarted) this.announce(Role.Learner);
  }

  resume(nowUs: u64): i32 {
    this.hasNews = true;
    this.restartTimer(nowUs);
    return this.decision.isMade ? CHANGED : OK;
  }

  submit(io: Io): i32 {
    if (io.length != this.decision.valueBytes || io.tag != 0) return Fault.BadValue;
    if (this.hasSubmitted) return Fault.AlreadySubmitted;
    const hadValue = this.hasValue;
    this.hasSubmitted = true;
    if (hadValue || this.role != Role.Follower) return OK;
    this.entry.copyFrom(io.data, io.length);
    // Before the first term there is no leader to wait for.
    if (this.term == 0) this.expiresAtUs = io.timeUs + shareOf(this.timeoutUs);
    else this.restartTimer(io.timeUs);
    return PERSIST;
  }

  receive(io: Io): i32 {
    const frame = RaftFrame.of(io);
    if (!frame.isWellFormed(io, this.decision.valueBytes, this.lastTerm)) return Fault.BadFrame;
    if (io.peer >= this.nodes || io.peer == this.id) return Fault.UnknownPeer;
    if (frame.asks != 0) this.owed.add(io.peer);
    if (this.role == Role.Decided) return OK;
    if (frame.role == Role.Decided) return this.decide(frame.value);
    if (this.role == Role.Learner) return OK;
    if (frame.role == Role.Learner) {
      this.learners.add(io.peer);
      return OK;
    }
    const status = this.follow(frame, io.peer, io.timeUs);
    return this.isSupport(frame) ? status | this.countSupport(io.peer, io.timeUs) : status;
  }

  poll(io: Io): i32 {
    const status = io.timeUs >= this.expiresAtUs ? this.expire(io.timeUs) : OK;
    if (this.hasNews) {
      this.hasNews = false;
      this.owed.clear(this.nodes);
      this.lost.clear(this.nodes);
      this.send(io, BROADCAST, true);
      return status;
    }
    const peer = this.owed.first(this.nodes);
    if (peer != NONE) {
      this.send(io, peer, this.lost.has(peer));
      this.owed.remove(peer);
      this.lost.remove(peer);
    }
    return status;
  }

  nextDeadline(): u64 {
    return this.hasNews || this.owed.first(this.nodes) != NONE ? AT_ONCE : this.expiresAtUs;
  }

  /** Frames to or from `peer` may have been lost, so the two compare notes. */
  forgetPeer(peer: u32): void {
    this.owed.add(peer);
    this.lost.add(peer);
  }

  read(io: Io): i32 {
    return this.decision.read(io);
  }

  takeChange(): i32 {
    return this.decision.takeChange();
  }

  counter(which: u32): u32 {
    if (which == Counter.Round) return this.term;
    if (which == Counter.Exhausted) return <u32>this.isExhausted;
    if (which == Counter.Abstains) return <u32>(this.role == Role.Learner);
    return which == Counter.Known ? <u32>this.decision.isMade : 0;
  }

  /** Algorithm 9: takes up a later term, grants a vote, or stores a leader's entry. */
  private follow(frame: RaftFrame, peer: u16, nowUs: u64): i32 {
    if (frame.term < this.term) return OK;
    const isLater = frame.term > this.term;
    if (isLater) {
      this.term = frame.term;
      this.votedFor = NOBODY;
    }
    const grants = frame.role == Role.Candidate && this.votedFor == NOBODY && frame.entryTerm >= this.entryTerm;
    if (grants) this.votedFor = peer;
    const stores = frame.role == Role.Leader && this.entryTerm < this.term;
    if (stores) {
      this.entry.copyFrom(frame.value, this.decision.valueBytes);
      this.entryTerm = this.term;
    }
    if (!isLater && !grants && !stores) return OK;
    this.role = <u8>Role.Follower;
    this.supporters.clear(this.nodes);
    this.restartTimer(nowUs);
    return PERSIST;
  }

  private isSupport(frame: RaftFrame): bool {
    if (this.role == Role.Prober) return true;
    if (this.role == Role.Candidate) return frame.term == this.term && frame.votedFor == this.id;
    return this.role == Role.Leader && frame.entryTerm == this.term;
  }

  /** Algorithm 7: each majority takes the node one role further. */
  private countSupport(supporter: u32, nowUs: u64): i32 {
    this.supporters.add(supporter);
    if (this.supporters.count(this.nodes) < majorityOf(this.nodes)) return OK;
    if (this.role == Role.Prober) return this.stand(nowUs);
    if (this.role == Role.Leader) {
      const status = this.decide(this.entry);
      this.hasNews = true;
      return status;
    }
    this.entryTerm = this.term;
    return PERSIST | this.canvass(Role.Leader, nowUs);
  }

  /** A prober sets no timer, so a minority falls silent and uses up no terms. */
  private expire(nowUs: u64): i32 {
    return this.term == 0 ? this.stand(nowUs) : this.canvass(Role.Prober, nowUs);
  }

  private stand(nowUs: u64): i32 {
    this.isExhausted = this.term == this.lastTerm;
    if (this.isExhausted) return OK;
    this.term++;
    this.votedFor = this.id;
    return PERSIST | this.canvass(Role.Candidate, nowUs);
  }

  private canvass(role: Role, nowUs: u64): i32 {
    this.announce(role);
    this.restartTimer(nowUs);
    return this.countSupport(this.id, nowUs);
  }

  private announce(role: Role): void {
    this.role = <u8>role;
    this.hasNews = true;
    this.supporters.clear(this.nodes);
  }

  /** Only the leader spreads the decision. Anyone who misses it times out and asks, but for learners, who are told. */
  private decide(value: Bytes): i32 {
    this.role = <u8>Role.Decided;
    this.expiresAtUs = NEVER;
    this.isExhausted = false;
    this.supporters.clear(this.nodes);
    this.owed.addAll(this.learners, this.nodes);
    return this.decision.make(0, value);
  }

  private restartTimer(nowUs: u64): void {
    const waits = this.role == Role.Candidate || (this.role == Role.Follower && this.hasValue);
    const doublings = min<u32>(max<u32>(this.term, 1) - 1, MAX_DOUBLINGS);
    const timeoutUs = this.timeoutUs << doublings;
    this.expiresAtUs = waits ? nowUs + timeoutUs + shareOf(timeoutUs) : NEVER;
  }

  private send(io: Io, destination: u32, asks: bool): void {
    const frame = RaftFrame.of(io);
    io.begin(this.role, destination);
    frame.asks = <u8>(asks && this.role != Role.Decided);
    frame.term = this.term;
    frame.entryTerm = this.entryTerm;
    frame.votedFor = this.votedFor;
    io.length = RaftFrame.sizeFor(this.role, this.decision.valueBytes);
    frame.value.copyFrom(this.entry, io.length - <u32>offsetof<RaftFrame>());
    io.rumors = <u16>(io.length > <u32>offsetof<RaftFrame>());
  }

  @inline private get hasValue(): bool {
    return this.hasSubmitted || this.entryTerm > 0;
  }

  /** The node's own proposal, until a leader's entry or the decision takes its place. */
  @inline private get entry(): Bytes {
    return this.decision.value;
  }

  @inline private setAt(index: u32): Bitset {
    return region<Bitset>(changetype<usize>(this), <u32>offsetof<Raft>() + index * this.setBytes);
  }

  /** Those who have answered this node's probe, voted for it, or stored its entry. */
  @inline private get supporters(): Bitset {
    return this.setAt(0);
  }

  /** Peers that this node has yet to answer. */
  @inline private get owed(): Bitset {
    return this.setAt(1);
  }

  /** Those of `owed` whose own answer may have been lost. */
  @inline private get lost(): Bitset {
    return this.setAt(2);
  }

  @inline private get learners(): Bitset {
    return this.setAt(3);
  }

  @inline private get decision(): Decision {
    return changetype<Decision>(this.setAt(4));
  }
}

/** A uniform share of a duration. */
function shareOf(durationUs: u64): u64 {
  const share = <u64>(random().next() >> 16);
  return (durationUs >> 16) * share + (((durationUs & 0xffff) * share) >> 16);
}
