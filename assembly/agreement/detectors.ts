// Agreement detectors, after Afek et al., "Object Oriented Consensus". Each is a view of a quorum of exactly n − f votes.
// `relay` gives the vote for a round's next phase. After the last phase, `confidence` says how sure the node may be of
// the quorum's `leader`.

import { BLANK, Quorum, majorityOf } from "./quorum";

/** A vacillate-adopt-commit detector gives any of these. An adopt-commit detector is one that never vacillates. */
export const enum Confidence {
  /** No node commits in this round. */
  Vacillate,
  /** No node adopts or commits another value in this round. */
  Adopt,
  /** Every node adopts or commits this value in this round. */
  Commit,
}

function confidenceOf(support: u32, toAdopt: u32, toCommit: u32): Confidence {
  if (support >= toCommit) return Confidence.Commit;
  return support >= toAdopt ? Confidence.Adopt : Confidence.Vacillate;
}

/** Figure 1 of Aguilera and Toueg, "The correctness proof of Ben-Or's randomized consensus algorithm". */
@unmanaged
export class BenOrDetector extends Quorum {
  @inline get phases(): u32 {
    return 2;
  }

  tolerates(n: u32, f: u32): bool {
    return f * 2 < n;
  }

  // 7–9
  relay(_phase: u32, n: u32): u32 {
    return this.countOf(this.leader) >= majorityOf(n) ? this.leader : BLANK;
  }

  // 11–12
  confidence(_n: u32, f: u32): Confidence {
    return confidenceOf(this.countOf(this.leader), 1, f + 1);
  }
}

/** Algorithm 1 of Mostéfaoui, Perrin and Raynal, "A New Insight into Local Coin-Based Randomized Consensus". */
@unmanaged
export class ConditionDetector extends Quorum {
  @inline get phases(): u32 {
    return 3;
  }

  tolerates(n: u32, t: u32): bool {
    return t * 2 < n;
  }

  // 6–7, 10–11
  relay(phase: u32, _n: u32): u32 {
    return phase == 0 || this.countOf(this.leader) == this.size ? this.leader : BLANK;
  }

  // 15–17
  confidence(_n: u32, t: u32): Confidence {
    return confidenceOf(this.countOf(this.leader), 1, t + 1);
  }
}

/** Algorithm 2 of the same paper. */
@unmanaged
export class FastConditionDetector extends Quorum {
  @inline get phases(): u32 {
    return 2;
  }

  tolerates(n: u32, t: u32): bool {
    return t * 4 < n;
  }

  // 6–7
  relay(_phase: u32, _n: u32): u32 {
    return this.leader;
  }

  // 15.M–17
  confidence(n: u32, t: u32): Confidence {
    return confidenceOf(this.countOf(this.leader), n - 2 * t, n - t);
  }
}
