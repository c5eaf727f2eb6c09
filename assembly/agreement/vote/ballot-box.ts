import { Replica } from "../../gossip/latest/replica";
import { majorityOf } from "../quorum";
import { Ballot } from "./ballot";

/**
 * A view of hush's replica: each node's latest ballot, and after the last node the latest decision. Nothing is counted
 * ahead of time, so a ballot that arrives twice, late or never cannot leave a wrong count behind.
 */
@unmanaged
export class BallotBox {
  @inline get nodes(): u32 {
    return this.replica.capacity - 1;
  }

  @inline get majority(): u32 {
    return majorityOf(this.nodes);
  }

  @inline get valueBytes(): u32 {
    return this.replica.valueBytes - Ballot.sizeFor(0);
  }

  @inline get outcome(): Ballot | null {
    return this.ballotOf(this.nodes);
  }

  /** A vote of the latest round of `instance`, or else a suggestion. A locked vote if there is one, else the greatest. */
  foremost(instance: u32): Ballot | null {
    let best: Ballot | null = null;
    for (let node: u32 = 0; node < this.nodes; node++) {
      const ballot = this.ballotOf(node);
      if (!ballot || ballot.instance != instance || (ballot.round == 0 && !ballot.isSuggestion)) continue;
      if (!best || this.outranks(ballot, best)) best = ballot;
    }
    return best;
  }

  /** How many nodes have a vote in the round of `vote` that is as `like` it as asked. */
  count(vote: Ballot, like: Likeness): u32 {
    let votes: u32 = 0;
    for (let node: u32 = 0; node < this.nodes; node++) {
      const other = this.ballotOf(node);
      if (other && this.resembles(other, vote, like)) votes++;
    }
    return votes;
  }

  /** A vote for the value that more than half of the votes in the round of `fallback` are for, or else `fallback`. */
  favourite(fallback: Ballot): Ballot {
    // Boyer and Moore's majority vote: only the last candidate standing can have more than half.
    let candidate = fallback;
    let lead: u32 = 0;
    for (let node: u32 = 0; node < this.nodes; node++) {
      const vote = this.ballotOf(node);
      if (!vote || !this.resembles(vote, fallback, Likeness.Round)) continue;
      if (lead == 0) candidate = vote;
      lead += this.resembles(vote, candidate, Likeness.Value) ? 1 : -1;
    }
    const needed = majorityOf(this.count(fallback, Likeness.Round));
    return this.count(candidate, Likeness.Value) >= needed ? candidate : fallback;
  }

  /** The sum of other nodes' tickets. Nobody can name it without having seen each of them. */
  get tickets(): u32 {
    let sum: u32 = 0;
    for (let node: u32 = 0; node < this.nodes; node++) {
      const ballot = this.ballotOf(node);
      if (ballot && node != this.replica.id) sum += ballot.ticket;
    }
    return sum;
  }

  private outranks(ballot: Ballot, other: Ballot): bool {
    if (ballot.round != other.round) return ballot.round > other.round;
    if (ballot.isLocked != other.isLocked) return ballot.isLocked;
    return ballot.compareProposal(other, this.valueBytes) > 0;
  }

  private resembles(ballot: Ballot, vote: Ballot, like: Likeness): bool {
    if (ballot.instance != vote.instance || ballot.round != vote.round) return false;
    if (like == Likeness.Locked) return ballot.isLocked;
    if (like == Likeness.Value) return ballot.value.equals(vote.value, this.valueBytes);
    return like == Likeness.Round || ballot.compareProposal(vote, this.valueBytes) == 0;
  }

  private ballotOf(origin: u32): Ballot | null {
    return this.replica.has(origin) ? changetype<Ballot>(this.replica.holdingOf(origin).value) : null;
  }

  @inline private get replica(): Replica {
    return changetype<Replica>(this);
  }
}

/** What a vote must have, besides the same round, to be counted. */
export const enum Likeness {
  Round,
  Value,
  Proposal,
  Locked,
}
