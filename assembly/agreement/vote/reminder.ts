import { NEVER } from "../../core/clock";
import { Config } from "../../core/config";
import { jitter, slotUs } from "../../gossip/latest/timing";

const LEAST_GAP_SLOTS: u64 = 2048;
/** 25 days. A part of the mesh that has been cut off for this long falls silent. */
const LONGEST_WAIT_US: u64 = (<u64>1) << 41;

/**
 * When to publish an undecided ballot again. hush gives up on silent neighbours within minutes, and would not notice a
 * partition heal after that. Gaps grow with the wait, so that a long one costs only a few dozen reminders.
 */
@unmanaged
export class Reminder {
  dueUs: u64;
  private waitsSinceUs: u64;
  private leastGapUs: u64;

  init(config: Config): void {
    this.leastGapUs = LEAST_GAP_SLOTS * slotUs(config);
  }

  start(nowUs: u64): void {
    this.waitsSinceUs = nowUs;
    this.postpone(nowUs);
  }

  /** Any news makes hush call its lost neighbours, so one node's reminder serves all who hear of it. */
  postpone(nowUs: u64): void {
    const waitedUs = nowUs - this.waitsSinceUs;
    const gapUs = this.leastGapUs + (waitedUs >> 2);
    this.dueUs = waitedUs < LONGEST_WAIT_US ? nowUs + gapUs + jitter(gapUs) : NEVER;
  }
}
