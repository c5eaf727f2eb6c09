import { Config } from "../core/config";
import { Counter, Fault, OK } from "../core/status";

/** Every lock-step protocol keeps its round length in this option. */
const ROUND_OPTION: u32 = 0;
/** 35 minutes: the most that a counter can report. */
const MAX_ROUND_US: u64 = 0x7fffffff;
/** The link's first four timeouts, for which frames to a crashed node can hold up the rest, grow by this with each node. */
const RETRY_FRAMES_A_NODE: u64 = 96;

/**
 * Lock-step rounds on the node's own clock. A round opens with a guard of an eighth of its length, which absorbs skew
 * and drift between nodes. Then its frames leave, and they are assumed to arrive before it ends.
 *
 * The owner calls `advance` until it returns false at the start of each `receive` and `poll`, and plans a round each time.
 */
@unmanaged
export class Rounds {
  private startUs: u64;
  lengthUs: u32;
  /** From 0. */
  current: u32;
  /** Frames that arrived outside their round, or that had yet to leave when it ended. */
  lateFrames: u32;
  /** 0 if the length was given. */
  private frameUs: u32;

  static check(config: Config): i32 {
    return config.option(ROUND_OPTION, 0) > MAX_ROUND_US ? Fault.OverLimit : OK;
  }

  /** By default, a round is twice the time that a node takes to send every other a message of `messageFrames`. */
  init(config: Config, messageFrames: u32): void {
    const sendUs = <u64>config.frameUs * config.capacity * messageFrames;
    this.lengthUs = <u32>config.option(ROUND_OPTION, min(2 * sendUs, MAX_ROUND_US));
    this.frameUs = config.option(ROUND_OPTION, 0) == 0 ? config.frameUs : 0;
  }

  /** The radio is one channel on which `nodes` take turns, so a default round must hold all their frames, and retries. */
  shareChannel(nodes: u32): void {
    if (this.frameUs == 0) return;
    const retryUs = <u64>this.frameUs * RETRY_FRAMES_A_NODE * (nodes + 3);
    this.lengthUs = <u32>min(<u64>this.lengthUs * nodes + retryUs, MAX_ROUND_US);
  }

  start(nowUs: u64): void {
    this.startUs = nowUs;
    this.current = 0;
  }

  @inline isOver(nowUs: u64): bool {
    return nowUs >= this.startUs + this.lengthUs;
  }

  /** Moves on by one round, if the current one is over. */
  @inline advance(nowUs: u64): bool {
    if (!this.isOver(nowUs)) return false;
    this.startUs += this.lengthUs;
    this.current++;
    return true;
  }

  /** When the current round's frames may leave. */
  @inline get sendAtUs(): u64 {
    return this.startUs + (this.lengthUs >> 3);
  }

  /** When to poll next. A node with nothing left to send sleeps through the next round's guard. */
  @inline deadline(hasFrames: bool): u64 {
    return hasFrames ? this.sendAtUs : this.sendAtUs + this.lengthUs;
  }

  /** Whether a frame sent in `round` is in time. It is counted if not. */
  admits(round: u32): bool {
    if (round != this.current) this.lateFrames++;
    return round == this.current;
  }

  /** Serves the counters that every lock-step protocol keeps. */
  counter(which: u32): u32 {
    if (which == Counter.Round) return this.current;
    if (which == Counter.LateFrames) return this.lateFrames;
    return which == Counter.RoundUs ? this.lengthUs : 0;
  }
}
