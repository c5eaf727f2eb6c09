import { NEVER } from "../../core/clock";
import { Config } from "../../core/config";
import { jitter } from "../latest/timing";
import { Missing } from "./neighbourhood";
import { Option } from "./options";

/** A window lasts a pace for each hop that a value may have to make, and a few for retries, up to a limit. */
const SPARE_LISTEN_PACES: u32 = 6;
const MOST_LISTEN_PACES: u32 = 32;
/** The default guard is the period shifted by this: 244 parts per million. */
const GUARD_SHIFT: u64 = 12;
/** After a window that someone or everyone missed, a node probes at least once in this many listening times. */
const MISSING_LISTENS: u64 = 16;
const ALONE_LISTENS: u64 = 4;

export const enum Phase {
  Awake,
  /** Listening briefly for an answer to a probe. */
  Probing,
  Asleep,
}

export const enum Event {
  None,
  WindowOpens,
  Probe,
}

/** How a neighbour's clock stands to this node's. */
export const enum Clock {
  InStep,
  Behind,
  Ahead,
}

/**
 * Duty cycling. A window opens whenever the mesh's clock passes a multiple of the period. That clock is the greatest that
 * any node has, so it follows the fastest crystal, two schedules that meet become one, and an old frame cannot move it.
 * Between windows, short probes look for neighbours that keep another schedule.
 */
@unmanaged
export class Schedule {
  /** 0 for a node that is always awake. */
  private periodUs: u64;
  private listenUs: u64;
  guardUs: u64;
  /** The mesh's clock less the host's. */
  private offsetUs: u64;
  private opensAtUs: u64;
  private closesAtUs: u64;
  private probeAtUs: u64;
  private probeGapUs: u64;
  phase: Phase;

  init(config: Config, paceUs: u64, nowUs: u64): void {
    this.periodUs = config.option(Option.PeriodUs, 0);
    const listenPaces = min(SPARE_LISTEN_PACES + config.capacity, MOST_LISTEN_PACES);
    this.listenUs = config.option(Option.ListenUs, paceUs * listenPaces);
    this.guardUs = config.option(Option.GuardUs, this.periodUs >> GUARD_SHIFT);
    this.offsetUs = -nowUs;
  }

  @inline get isOn(): bool {
    return this.periodUs != 0;
  }

  @inline clockUs(nowUs: u64): u64 {
    return nowUs + this.offsetUs;
  }

  get deadlineUs(): u64 {
    if (!this.isOn) return NEVER;
    return min(this.opensAtUs, this.phase == Phase.Asleep ? this.probeAtUs : this.closesAtUs);
  }

  /** Opens a window now, and then probes so often that a few probes fall in any other schedule's window. */
  search(nowUs: u64): void {
    this.opensAtUs = nowUs;
    // Opening the window doubles it.
    this.probeGapUs = this.listenUs / 6 + 1;
  }

  /** Moves on to `nowUs`. */
  step(nowUs: u64, answerUs: u64, missing: Missing): Event {
    if (nowUs < this.deadlineUs) return Event.None;
    if (nowUs >= this.opensAtUs) {
      this.opensAtUs = nowUs + this.periodUs - (this.clockUs(nowUs) % this.periodUs);
      this.probeGapUs = min(2 * this.probeGapUs, this.periodUs);
      this.stayAwake(nowUs + 2 * this.guardUs + this.listenUs);
      return Event.WindowOpens;
    }
    if (this.phase == Phase.Awake && missing != Missing.Nobody) {
      const listens = missing == Missing.Everyone ? ALONE_LISTENS : MISSING_LISTENS;
      this.probeGapUs = min(this.probeGapUs, listens * this.listenUs);
    }
    const probes = this.phase == Phase.Asleep;
    this.phase = probes ? Phase.Probing : Phase.Asleep;
    this.closesAtUs = nowUs + answerUs;
    this.probeAtUs = nowUs + this.probeGapUs - jitter(this.probeGapUs >> 1);
    return probes ? Event.Probe : Event.None;
  }

  stayAwake(untilUs: u64): void {
    this.phase = Phase.Awake;
    this.closesAtUs = max(this.closesAtUs, untilUs);
  }

  /** Takes up a neighbour's clock if it is ahead, by however little. Clocks are serial numbers, so they may wrap. */
  hear(clockUs: u64, nowUs: u64): Clock {
    const leadUs = <i64>(clockUs - this.clockUs(nowUs));
    // A frame waits for the channel, so its clock arrives a little late.
    const slackUs = <i64>(this.guardUs + (this.listenUs >> 2));
    if (leadUs <= 0) return leadUs < -slackUs ? Clock.Behind : Clock.InStep;
    this.offsetUs += leadUs;
    this.opensAtUs -= min<u64>(leadUs, this.opensAtUs);
    if (leadUs <= slackUs) return Clock.InStep;
    this.opensAtUs = nowUs;
    // A clock so far ahead belongs to the mesh that this node was looking for.
    if (<u64>leadUs > this.periodUs) this.probeGapUs = this.periodUs;
    return Clock.Ahead;
  }
}
