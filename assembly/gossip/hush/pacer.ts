import { NEVER } from "../../core/clock";
import { Config } from "../../core/config";
import { jitter, slotUs } from "../latest/timing";
import { Option } from "./options";

const DEFAULT_PACE_SLOTS: u64 = 48;
const DEFAULT_RETRIES: u64 = 40;
/** Frames that a node may send without progress. It fits a byte of the header, and bounds the `retries` option. */
export const FULL_PATIENCE: u32 = 255;
const MAX_BACKOFF: u32 = 4;

/** Why a node would send. */
export const enum Need {
  /** At most a beacon. */
  None,
  /** It waits for an answer, or for anyone at all. */
  Retry,
  /** It has values to send, or owes an answer. */
  News,
}

/**
 * When the next frame leaves, and how many more may. Each frame spends patience and carries what is left. Progress
 * restores it all, but a disagreement only lends less than its sender had, so every exchange without progress ends.
 * Silence ends it sooner: `retries` unanswered frames spend all that is left.
 */
@unmanaged
export class Pacer {
  dueUs: u64;
  paceUs: u64;
  private beaconUs: u64;
  private sentAtUs: u64;
  need: Need;
  patience: u32;
  /** Frames since the last progress or disagreement. At `retries`, the neighbours count as silent. */
  unanswered: u32;
  private retries: u32;
  /** Waits double this many times: the greatest crowding here or next door. */
  crowding: u32;

  init(config: Config, nowUs: u64): void {
    this.paceUs = config.option(Option.PaceUs, DEFAULT_PACE_SLOTS * slotUs(config));
    this.beaconUs = config.option(Option.BeaconUs, 0);
    this.retries = <u32>config.option(Option.Retries, DEFAULT_RETRIES);
    this.sentAtUs = nowUs;
  }

  restore(): void {
    this.patience = FULL_PATIENCE;
    this.unanswered = 0;
  }

  /** A neighbour that had `patience` left, at least 1, disagrees. */
  borrow(patience: u32): void {
    this.patience = max(this.patience, patience - 1);
    this.unanswered = 0;
  }

  spend(): void {
    this.patience = this.patience > 0 && ++this.unanswered < this.retries ? this.patience - 1 : 0;
  }

  sent(nowUs: u64): void {
    this.sentAtUs = nowUs;
  }

  /** Draws the time of the next frame. */
  plan(need: Need, backsOff: bool, nowUs: u64): void {
    this.need = need;
    let spreadUs = this.paceUs << this.crowding;
    let waitUs = spreadUs >> 1;
    if (need == Need.Retry) {
      if (backsOff) spreadUs <<= min(this.unanswered >> 2, MAX_BACKOFF);
      waitUs = spreadUs + (spreadUs >> 1);
    } else if (need == Need.None) {
      this.crowding = 0;
      spreadUs = this.beaconUs >> 1;
      waitUs = this.beaconUs - (spreadUs >> 1);
    }
    const isSilent = need == Need.None && this.beaconUs == 0;
    this.dueUs = isSilent ? NEVER : max(nowUs, this.sentAtUs + waitUs) + jitter(spreadUs);
  }
}
