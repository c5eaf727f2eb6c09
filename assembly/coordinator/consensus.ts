// Communication-optimal consensus in its partially synchronous form: sections 3.4 and 4 of Gilbert and Kowalski,
// "Distributed Agreement with Optimal Communication Complexity". Steps are those of section 3.4.

import { BenOrCommon } from "../agreement/ben-or-common";
import { BINARY_KIND } from "../agreement/binary-frame";
import { Bitset, NONE } from "../core/bitset";
import { Config } from "../core/config";
import { Io } from "../core/io";
import { aligned, region } from "../core/memory";
import { CHANGED, Counter, Fault, OK } from "../core/status";
import { Committee } from "./committee";
import { BODY_AT, Kind, roundOf } from "./frame";

/** Steps 3 to 5. */
const enum Sweep {
  Elect,
  Adopt,
  Decide,
}

/** A Call's body is a bit. A Report's is a bit, a group and its count. A Fallback's is a bit or this. */
const NO_VALUE: u8 = 2;
const GROUP_AT: u32 = BODY_AT + 1;
const ANSWERS_AT: u32 = GROUP_AT + sizeof<u16>();
const REPORT_BYTES: u32 = ANSWERS_AT + sizeof<u16>();

/**
 * Safety needs no timing. A value leaves step 3 only if most nodes answered it and no other, and reaches step 5 only if
 * most nodes adopted it. So any majority of fallback requests carries it, and the fallback has nothing else to decide.
 */
@unmanaged
export class CoordinatorConsensus {
  private requestsAt: u32;
  private fallbackAt: u32;
  private estimate: u8;
  /** The values called in this sweep, as a set of two bits. */
  private called: u8;
  private submitted: bool;
  /** The estimate has passed step 3, so it is the only value that can. */
  private adopted: bool;
  private decided: bool;
  private unreported: bool;

  moduleId(): u32 {
    return 0x1601;
  }

  stateSize(config: Config): i32 {
    const committee = Committee.sizeFor(config);
    const fallback = changetype<BenOrCommon>(this).stateSize(config);
    if (committee < 0 || fallback < 0) return min(committee, fallback);
    if (config.mtu < REPORT_BYTES) return Fault.MtuTooSmall;
    return aligned(offsetof<CoordinatorConsensus>(), 8) + committee + Bitset.sizeFor(config.capacity) + fallback;
  }

  init(config: Config, nowUs: u64): void {
    this.requestsAt = aligned(offsetof<CoordinatorConsensus>(), 8) + Committee.sizeFor(config);
    this.fallbackAt = this.requestsAt + Bitset.sizeFor(config.capacity);
    this.committee.init(config, 1, true);
    this.fallback.init(config, nowUs);
  }

  shareChannel(): void {
    this.committee.rounds.shareChannel(this.committee.nodes);
  }

  /** The rounds bear a lost frame as they do a late one, but the fallback must not lose any. */
  forgetPeer(peer: u32): void {
    this.committee.repeatFallback(peer);
    this.fallback.forgetPeer(peer);
  }

  /** Starts the rounds, unless the others have already left them. */
  submit(io: Io): i32 {
    if (io.length != 1 || io.data.get<u8>(0) > 1 || io.tag != 0) return Fault.BadValue;
    if (this.submitted) return Fault.AlreadySubmitted;
    this.submitted = true;
    if (!this.adopted) this.estimate = io.data.get<u8>(0);
    if (!this.committee.hasFallenBack) this.committee.start(io.timeUs);
    return this.settle();
  }

  receive(io: Io): i32 {
    if (io.holds(BINARY_KIND)) {
      const status = this.fallback.receive(io);
      return status < 0 ? status : this.settle();
    }
    const committee = this.committee;
    if (!this.isWellFormed(io)) return Fault.BadFrame;
    if (!committee.isPeer(io.peer)) return Fault.UnknownPeer;

    committee.advance(this, io.timeUs);
    if (io.holds(Kind.Fallback)) this.hearRequest(io.peer, io.data.get<u8>(BODY_AT));
    else if (committee.hear(io)) this.hearInTime(io);
    // A decision is good however late it comes.
    const isDecision = io.holds(Kind.Call) && committee.constants.sweepOf(roundOf(io)) == Sweep.Decide;
    if (isDecision) this.decide(io.data.get<u8>(BODY_AT));
    return this.settle();
  }

  poll(io: Io): i32 {
    const committee = this.committee;
    committee.advance(this, io.timeUs);
    const status = this.settle();
    if (!committee.beginFrame(io)) return status | (this.fallback.poll(io) & CHANGED);
    const kind = committee.kind;
    if (kind == Kind.Call || kind == Kind.Report || kind == Kind.Fallback) {
      io.append<u8>(kind != Kind.Fallback || this.adopted ? this.estimate : NO_VALUE);
      io.rumors = 1;
    }
    if (kind == Kind.Report) {
      io.append<u16>(committee.group);
      io.append<u16>(committee.groupAnswers);
    }
    committee.sent(io.peer);
    return status;
  }

  nextDeadline(): u64 {
    return min(this.committee.deadlineUs, this.fallback.nextDeadline());
  }

  read(io: Io): i32 {
    if (io.peer != 0 || !this.decided) return Fault.Absent;
    io.length = 0;
    io.append<u8>(this.estimate);
    return OK;
  }

  takeChange(): i32 {
    if (!this.unreported) return NONE;
    this.unreported = false;
    return 0;
  }

  counter(which: u32): u32 {
    if (which == Counter.Known) return <u32>this.decided;
    return which == Counter.Exhausted ? this.fallback.counter(which) : this.committee.counter(which);
  }

  /** A coordinator goes on only if most nodes answered it. Conflicts do not carry over. */
  beginSweep(): void {
    const committee = this.committee;
    if (committee.sweep != Sweep.Elect && !committee.isMajority(committee.answered)) committee.isCoordinator = false;
    this.called = 0;
  }

  hearCall(): void {
    this.hearValue(this.estimate);
  }

  /** Not after calls with both values. Nothing reads the count of step 5. */
  mayAnswer(): bool {
    return this.called != 3 && this.committee.sweep != Sweep.Decide;
  }

  /** Step 6. */
  endRounds(): void {
    if (!this.decided) this.committee.fallBack();
  }

  private hearInTime(io: Io): void {
    const committee = this.committee;
    if (committee.kind == Kind.Call) this.hearValue(io.data.get<u8>(BODY_AT));
    if (committee.kind != Kind.Report || io.data.get<u8>(BODY_AT) != this.estimate) return;
    committee.noteReport(io.data.get<u16>(GROUP_AT), io.data.get<u16>(ANSWERS_AT));
  }

  private hearValue(value: u8): void {
    const sweep = this.committee.sweep;
    this.called |= 1 << value;
    if (sweep < Sweep.Elect && !this.adopted) this.estimate = min(this.estimate, value); // Step 2
    // The paper adopts when step 4 ends. A node that answers and then aborts would ask with a stale estimate.
    if (sweep == Sweep.Adopt) this.adopt(value);
    if (sweep == Sweep.Decide) this.decide(value);
  }

  /** A node that has decided asks as well, or the others might never have a majority. */
  private hearRequest(peer: u32, value: u8): void {
    this.requests.add(peer);
    if (value != NO_VALUE) this.adopt(value);
    if (!this.committee.hasFallenBack) this.committee.fallBack();
  }

  private adopt(value: u8): void {
    if (!this.decided) this.estimate = value;
    this.adopted = true;
  }

  private decide(value: u8): void {
    if (this.decided) return;
    this.adopt(value);
    this.decided = this.unreported = true;
  }

  /** Step 7, once most nodes have asked, this one included. Returns the status of the call. */
  private settle(): i32 {
    const committee = this.committee;
    const fallback = this.fallback;
    const mayPropose = committee.hasFallenBack && (this.submitted || this.adopted);
    if (mayPropose && committee.isMajority(this.requests.count(committee.nodes) + 1)) fallback.propose(this.estimate);
    if (fallback.hasDecided) this.decide(<u8>fallback.decision);
    return this.unreported ? CHANGED : OK;
  }

  private isWellFormed(io: Io): bool {
    const data = io.data;
    if (io.holds(Kind.Answer)) return io.length == BODY_AT;
    if (io.holds(Kind.Call)) return io.length == GROUP_AT && data.get<u8>(BODY_AT) < NO_VALUE;
    if (io.holds(Kind.Fallback)) return io.length == GROUP_AT && data.get<u8>(BODY_AT) <= NO_VALUE;
    if (!io.holds(Kind.Report)) return this.committee.holdsChoosing(io);
    if (io.length != REPORT_BYTES || data.get<u8>(BODY_AT) >= NO_VALUE) return false;
    return (
      data.get<u16>(GROUP_AT) < this.committee.constants.groups && data.get<u16>(ANSWERS_AT) <= this.committee.nodes
    );
  }

  @inline private get committee(): Committee {
    return region<Committee>(changetype<usize>(this), aligned(offsetof<CoordinatorConsensus>(), 8));
  }

  /** The other nodes that have asked to fall back. */
  @inline private get requests(): Bitset {
    return region<Bitset>(changetype<usize>(this), this.requestsAt);
  }

  @inline private get fallback(): BenOrCommon {
    return region<BenOrCommon>(changetype<usize>(this), this.fallbackAt);
  }
}
