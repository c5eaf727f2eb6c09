import { Config } from "../core/config";
import { random } from "../core/random";
import { Peer } from "./peer";

/** The first timeout is this many frame times, and some turns. */
const TIMEOUT_FRAMES: u32 = 8;
const TIMEOUT_TURNS: u32 = 3;
const MAX_DOUBLINGS: u32 = 3;
const DEAD_DOUBLINGS: u32 = 5;

const GAP_STEP_TURNS: u32 = 2;
const MAX_GAP_TURNS: u32 = 16;

/** The link's timeouts and pace. A turn is the time in which each neighbour could send one full frame. */
@unmanaged
export class Timing {
  /** The link takes no new frame before this. */
  openAtUs: u64;
  private frameUs: u32;
  private turnFrames: u32;
  /** The pause after each new frame, which grows under congestion. */
  private gapFrames: u32;

  protected initTiming(config: Config): void {
    this.frameUs = config.frameUs;
    this.turnFrames = config.neighbourCount;
  }

  /** Between one and two times the timeout that the peer has earned, as the random word `jitter` says. */
  protected timeoutUs(peer: Peer, jitter: u32): u64 {
    const doublings = peer.seemsDead ? DEAD_DOUBLINGS : min<u32>(peer.tries, MAX_DOUBLINGS);
    return this.stretchedUs((TIMEOUT_FRAMES + TIMEOUT_TURNS * this.turnFrames) << doublings, jitter);
  }

  /** Between half a turn and a whole one. */
  protected gatherUs(): u64 {
    return this.stretchedUs(this.turnFrames, random().next()) >> 1;
  }

  /** Only a frame that got through tells of congestion: one that never does may have a dead addressee. */
  protected adaptPace(tries: u32): void {
    const gap = this.gapFrames;
    const widened = min(gap + GAP_STEP_TURNS * this.turnFrames, MAX_GAP_TURNS * this.turnFrames);
    this.gapFrames = tries > 1 ? widened : (7 * gap) >> 3;
  }

  protected pause(nowUs: u64): void {
    this.openAtUs = nowUs + (this.stretchedUs(this.gapFrames, random().next()) >> 1);
  }

  private stretchedUs(frames: u32, jitter: u32): u64 {
    return (<u64>frames * this.frameUs * (256 + (jitter >> 24))) >> 8;
  }
}
