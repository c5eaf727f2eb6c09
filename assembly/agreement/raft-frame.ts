import { BROADCAST, Io } from "../core/io";
import { Bytes, region } from "../core/memory";

/** A frame's kind is its sender's role. */
export const enum Role {
  Follower,
  /** Its timer ran out, and it asks whether a majority is within reach before it starts a term. */
  Prober,
  Candidate,
  Leader,
  Decided,
  /** It has lost its state, so it may not vote. */
  Learner,
}

export const NOBODY: u16 = BROADCAST;

/** What a frame holds after its type byte. A leader and a decided node add their value. */
@unmanaged
export class RaftFrame {
  private type: u8;
  /** 1 if the sender wants an answer. */
  asks: u8;
  term: u16;
  /** The term in which the sender's one log entry was written, or 0 while its log is empty. */
  entryTerm: u16;
  votedFor: u16;

  @inline static of(io: Io): RaftFrame {
    return changetype<RaftFrame>(io.data);
  }

  static sizeFor(role: u32, valueBytes: u32): u32 {
    return <u32>offsetof<RaftFrame>() + (role == Role.Leader || role == Role.Decided ? valueBytes : 0);
  }

  @inline get role(): u32 {
    return this.type & 15;
  }

  @inline get value(): Bytes {
    return region<Bytes>(changetype<usize>(this), offsetof<RaftFrame>());
  }

  isWellFormed(io: Io, valueBytes: u32, lastTerm: u32): bool {
    const role = this.role;
    if (role > <u32>Role.Learner || !io.holds(role) || io.length != RaftFrame.sizeFor(role, valueBytes)) return false;
    const leadsNoTerm = (role == Role.Candidate || role == Role.Leader) && this.term == 0;
    return this.asks <= 1 && this.term <= lastTerm && this.entryTerm <= this.term && !leadsNoTerm;
  }
}
