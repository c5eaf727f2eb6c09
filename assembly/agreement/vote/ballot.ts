import { Bytes, region } from "../../core/memory";

export const MAX_ROUND: u32 = 127;

const FLAG: u8 = 0x80;
const PARDON_BYTES: u32 = 4;

/**
 * What a node publishes: an instance (u32), a byte of round and flag, a pardon (u32) and a value. Any bytes are a ballot.
 *
 * From round 1 on it is a vote, and the pardon and the value together are the proposal that it supports. In round 0 it is
 * a learner's request: the pardon is its ticket, and the value may be a suggestion for voters to take up.
 */
@unmanaged
export class Ballot {
  instance: u32;
  private mark: u8;

  static sizeFor(valueBytes: u32): u32 {
    return <u32>offsetof<Ballot>() + PARDON_BYTES + valueBytes;
  }

  @inline get round(): u32 {
    return this.mark & ~FLAG;
  }

  /** A majority voted for this proposal in the round before. */
  @inline get isLocked(): bool {
    return this.mark > FLAG;
  }

  @inline get isSuggestion(): bool {
    return this.mark == FLAG;
  }

  @inline get pardon(): u32 {
    return this.proposal.get<u32>(0);
  }

  @inline set pardon(pardon: u32) {
    this.proposal.set<u32>(0, pardon);
  }

  /** 0 unless the ballot is a learner's. */
  @inline get ticket(): u32 {
    return this.round == 0 ? this.pardon : 0;
  }

  @inline get value(): Bytes {
    return this.proposal.from(PARDON_BYTES);
  }

  /** `isFlagged` locks a vote, or makes a request a suggestion. */
  setRound(round: u32, isFlagged: bool): void {
    this.mark = (<u8>round) | (isFlagged ? FLAG : 0);
  }

  /** Negative, zero or positive. All nodes order any two proposals alike. */
  compareProposal(other: Ballot, valueBytes: u32): i32 {
    return this.proposal.compare(other.proposal, PARDON_BYTES + valueBytes);
  }

  copyFrom(other: Ballot, valueBytes: u32): void {
    changetype<Bytes>(this).copyFrom(changetype<Bytes>(other), Ballot.sizeFor(valueBytes));
  }

  @inline private get proposal(): Bytes {
    return region<Bytes>(changetype<usize>(this), offsetof<Ballot>());
  }
}
