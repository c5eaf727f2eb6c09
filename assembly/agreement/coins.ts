// Reconciliators: what gives a node a new preference when a round has shown it no agreement.

import { mix, random } from "../core/random";

/** Each node tosses for itself. */
@unmanaged
export class LocalCoin {
  init(_sharedSeed: u32): void {}

  toss(_round: u32): u32 {
    return random().below(2);
  }
}

/** Every node gets the same toss. It is no secret from anyone who knows the seed, or has seen another node toss. */
@unmanaged
export class CommonCoin {
  private key: u32;

  init(sharedSeed: u32): void {
    this.key = sharedSeed;
  }

  toss(round: u32): u32 {
    return this.draw(round) >> 31;
  }

  /** A whole word of common randomness. */
  draw(occasion: u32): u32 {
    return mix(this.key ^ mix(occasion));
  }
}
