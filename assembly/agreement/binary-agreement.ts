// The consensus template of "Object Oriented Consensus": each round runs an agreement detector, and a node that
// vacillates asks a reconciliator for a new preference. A round is a few exchanges, here called steps, and each step
// waits for n − f votes.
//
// The papers buffer votes without bound. Here a node that falls behind the window, or has lost frames, skips to a peer's
// step and repeats that peer's vote. That is safe: it is the vote that the node would have cast had it heard the same
// quorum and tossed the same coin, and it still casts at most one a step.

import { Bitset, NONE } from "../core/bitset";
import { AT_ONCE, NEVER } from "../core/clock";
import { Config } from "../core/config";
import { BROADCAST, Io } from "../core/io";
import { region } from "../core/memory";
import { CHANGED, Counter, Fault, OK, PERSIST } from "../core/status";
import { ASK, BINARY_FRAME_BYTES, BinaryFrame, DECIDED, SKIP } from "./binary-frame";
import { Confidence } from "./detectors";
import { Window } from "./window";

const enum Option {
  Rounds = 9,
}

const DEFAULT_ROUNDS: u64 = 1024;
const WINDOW_ROUNDS: u32 = 4;
/** `votes` has room for this many, at two bits each. */
const MAX_UNSENT: u32 = 16;

@unmanaged
export class BinaryAgreement<Detector, Reconciliator> {
  /** This node's unsent votes and its latest, which is in the lowest bits. */
  private votes: u32;
  private windowAt: u32;
  private id: u16;
  private nodes: u16;
  private faultBound: u16;
  private maxRounds: u16;
  private unsent: u8;
  /** Flags that everyone has yet to hear. */
  private news: u8;
  private hasVoted: bool;
  private hasSubmitted: bool;
  /** It has lost its state, and may have voted already. */
  private onlyLearns: bool;
  private isExhausted: bool;
  private unreported: bool;
  hasDecided: bool;

  stateSize(config: Config): i32 {
    if (config.valueBytes != 1 || config.option(Option.Rounds, 0) > u16.MAX_VALUE) return Fault.OverLimit;
    if (config.mtu < BINARY_FRAME_BYTES) return Fault.MtuTooSmall;
    if (!changetype<Detector>(0).tolerates(config.capacity, config.faultBound)) return Fault.BadFaultBound;
    const window = Window.sizeFor(config.capacity, WINDOW_ROUNDS * this.phases);
    return this.owedAt + Bitset.sizeFor(config.capacity) + window;
  }

  init(config: Config, _nowUs: u64): void {
    this.id = config.id;
    this.nodes = config.capacity;
    this.faultBound = config.faultBound;
    this.maxRounds = <u16>config.option(Option.Rounds, DEFAULT_ROUNDS);
    this.windowAt = this.owedAt + Bitset.sizeFor(config.capacity);
    this.window.init(config.capacity, WINDOW_ROUNDS * this.phases);
    this.reconciliator.init(config.sharedSeed);
    this.onlyLearns = config.restarted;
    if (config.restarted) this.news = <u8>ASK;
  }

  /** Frames to and from this node may have been lost since its state was saved. */
  resume(_nowUs: u64): i32 {
    this.dropUnsent();
    this.news = <u8>(this.hasDecided ? DECIDED : ASK | SKIP);
    return this.unreported ? CHANGED : OK;
  }

  submit(io: Io): i32 {
    if (io.length != 1 || io.data.get<u8>(0) > 1 || io.tag != 0) return Fault.BadValue;
    return this.propose(io.data.get<u8>(0));
  }

  /** `submit`, for a protocol that embeds this one. A proposal that comes after the node has been drawn in just loses. */
  propose(bit: u32): i32 {
    if (this.hasSubmitted) return Fault.AlreadySubmitted;
    this.hasSubmitted = true;
    if (this.hasVoted || this.hasDecided || this.onlyLearns) return OK;
    this.cast(1, bit);
    return PERSIST | this.advance();
  }

  receive(io: Io): i32 {
    const frame = BinaryFrame.of(io);
    if (!frame.isWellFormed(this.phases) || frame.round > this.maxRounds) return Fault.BadFrame;
    if (io.peer >= this.nodes || io.peer == this.id) return Fault.UnknownPeer;
    if (frame.has(ASK)) this.forgetPeer(io.peer);
    if (this.hasDecided) return OK;
    if (frame.has(DECIDED)) return this.decide(frame.vote);
    if (frame.round == 0 || this.onlyLearns || this.isExhausted) return OK;

    const step = (frame.round - 1) * this.phases + frame.phase + 1;
    const window = this.window;
    if (step < window.current) return OK;
    const skips = step > window.current && (frame.has(SKIP) || !window.covers(step));
    if (skips) {
      this.cast(step, frame.vote);
      this.announceSkip();
    }
    this.count(step, io.peer, frame.vote);
    return (skips ? PERSIST : OK) | this.advance();
  }

  poll(io: Io): i32 {
    const frame = BinaryFrame.of(io);
    if (this.news != 0) {
      this.sendLatest(frame, BROADCAST, this.news);
      this.news = 0;
      this.dropUnsent();
    } else if (this.unsent > 0) {
      this.unsent--;
      this.sendVote(frame, BROADCAST, this.unsent, 0);
      if (this.unsent == 0) this.dropUnsent();
    } else {
      const peer = this.owed.first(this.nodes);
      if (peer == NONE) return OK;
      this.sendLatest(frame, peer, SKIP);
      this.owed.remove(peer);
    }
    return OK;
  }

  nextDeadline(): u64 {
    return this.news != 0 || this.unsent > 0 || this.owed.first(this.nodes) != NONE ? AT_ONCE : NEVER;
  }

  /** Frames to `peer` may have been lost. The latest vote, or the decision, makes up for all of them. */
  forgetPeer(peer: u32): void {
    if (this.hasVoted || this.hasDecided) this.owed.add(peer);
  }

  /** The bit decided, once `hasDecided`. */
  @inline get decision(): u32 {
    return this.votes & 3;
  }

  read(io: Io): i32 {
    if (io.peer != 0 || !this.hasDecided) return Fault.Absent;
    io.length = 0;
    io.append<u8>(<u8>this.decision);
    return OK;
  }

  takeChange(): i32 {
    if (!this.unreported) return NONE;
    this.unreported = false;
    return 0;
  }

  counter(which: u32): u32 {
    if (which == Counter.Round) return this.hasVoted ? this.roundOf(this.window.current) : 0;
    if (which == Counter.Exhausted) return <u32>this.isExhausted;
    if (which == Counter.Abstains) return <u32>(this.onlyLearns && !this.hasDecided);
    return which == Counter.Known ? <u32>this.hasDecided : 0;
  }

  /** Completes every step whose quorum is in. */
  private advance(): i32 {
    const window = this.window;
    let status = OK;
    while (this.hasVoted && window.at(window.current).size == this.nodes - this.faultBound) {
      const step = window.current;
      const detector = changetype<Detector>(window.at(step));
      const phase = (step - 1) % this.phases;
      if (phase < this.phases - 1) {
        this.cast(step + 1, detector.relay(phase, this.nodes));
      } else {
        const round = this.roundOf(step);
        const confidence = detector.confidence(this.nodes, this.faultBound);
        if (confidence == Confidence.Commit) return this.decide(detector.leader);
        this.isExhausted = round == this.maxRounds;
        if (this.isExhausted) break;
        this.cast(step + 1, confidence == Confidence.Adopt ? detector.leader : this.reconciliator.toss(round));
      }
      status = PERSIST;
    }
    return status;
  }

  private cast(step: u32, vote: u32): void {
    this.window.slideTo(step);
    this.count(step, this.id, vote);
    this.hasVoted = true;
    this.votes = (this.votes << 2) | vote;
    if (++this.unsent > MAX_UNSENT) this.announceSkip();
  }

  /** A quorum is frozen at n − f votes, since the detectors' thresholds assume exactly that many. */
  private count(step: u32, voter: u32, vote: u32): void {
    const quorum = this.window.at(step);
    if (quorum.size < this.nodes - this.faultBound) quorum.add(voter, vote);
  }

  /** Every node relays the decision, in case its first sender crashed in mid-broadcast. */
  private decide(bit: u32): i32 {
    this.votes = bit;
    this.unsent = 0;
    this.news = <u8>DECIDED;
    this.hasDecided = this.unreported = true;
    this.isExhausted = false;
    this.window.clear();
    this.owed.clear(this.nodes);
    return CHANGED | PERSIST;
  }

  private announceSkip(): void {
    this.dropUnsent();
    this.news |= <u8>SKIP;
  }

  private dropUnsent(): void {
    this.unsent = 0;
    this.votes &= 3;
  }

  private sendLatest(frame: BinaryFrame, destination: u32, flags: u32): void {
    if (this.hasDecided) frame.write(destination, 0, 0, this.decision, DECIDED);
    else if (this.hasVoted) this.sendVote(frame, destination, 0, flags);
    else frame.write(destination, 0, 0, 0, ASK);
  }

  private sendVote(frame: BinaryFrame, destination: u32, stepsAgo: u32, flags: u32): void {
    const step = this.window.current - stepsAgo;
    frame.write(destination, this.roundOf(step), (step - 1) % this.phases, (this.votes >> (2 * stepsAgo)) & 3, flags);
  }

  private roundOf(step: u32): u32 {
    return (step - 1) / this.phases + 1;
  }

  @inline private get phases(): u32 {
    return changetype<Detector>(0).phases;
  }

  @inline private get reconciliator(): Reconciliator {
    return region<Reconciliator>(changetype<usize>(this), offsetof<BinaryAgreement<Detector, Reconciliator>>());
  }

  @inline private get owedAt(): u32 {
    return offsetof<BinaryAgreement<Detector, Reconciliator>>() + offsetof<Reconciliator>();
  }

  /** Peers that need this node's latest vote again. */
  @inline private get owed(): Bitset {
    return region<Bitset>(changetype<usize>(this), this.owedAt);
  }

  @inline private get window(): Window {
    return region<Window>(changetype<usize>(this), this.windowAt);
  }
}
