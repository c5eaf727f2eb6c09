// rand-gossip: Algorithms 1 and 2 of "Meeting the Deadline". Numbers in comments are Algorithm 2's lines.

import { NONE } from "../core/bitset";
import { Config } from "../core/config";
import { Io } from "../core/io";
import { Bytes } from "../core/memory";
import { ceilDivide, ceilLog2, ceilSqrt, floorLog2 } from "../rounds/sizes";
import { Kind } from "./frame";
import { Instance } from "./instance";
import { DEFAULT_DEADLINE, Option } from "./options";

/** By this round of an iteration, a neighbour that has an instance has been heard from. */
const ANSWERED_BY: u32 = 3;

/** Sources cooperate over random graphs whose degree grows by α. N_a is the instance's spare set. Sizes are kept as logs. */
@unmanaged
export class RandSchedule {
  private nodes: u16;
  private periodOption: u16;
  private degreeOption: u16;
  private dline: u16;
  /** Rounds of line 15. */
  private period: u16;
  private logSize: u8;
  private paper: bool;

  moduleId(): u32 {
    return 0x1301;
  }

  sendsSet(): bool {
    return false;
  }

  init(config: Config): void {
    this.nodes = config.capacity;
    this.paper = config.option(Option.Paper, 0) != 0;
    this.periodOption = <u16>min(config.option(Option.Period, 0), 0xffff);
    this.degreeOption = <u16>min(config.option(Option.Degree, 0), config.capacity);
  }

  /** Whether there is time, and are destinations enough, for one iteration of line 11. */
  cooperates(deadline: u32, destinations: u32): bool {
    const dline = this.dlineFor(deadline);
    const logSize = ceilLog2(max(destinations, 1));
    if (logSize < 4 * this.logAlpha(dline)) return false;
    const period = this.periodFor(dline, logSize);
    return period > 0 && period + 2 <= dline;
  }

  plannedRounds(): u32 {
    if (!this.cooperates(DEFAULT_DEADLINE, this.nodes)) return 1;
    return 1 + this.periodFor(this.dlineFor(DEFAULT_DEADLINE), ceilLog2(this.nodes));
  }

  start(deadline: u32, destinations: u32): void {
    this.dline = <u16>this.dlineFor(deadline);
    this.logSize = <u8>ceilLog2(destinations);
    this.period = <u16>this.periodFor(this.dline, this.logSize);
  }

  /** Chooses the round's targets, and returns what they are sent. */
  plan(instance: Instance): Kind {
    const nodes: u32 = this.nodes;
    const round = instance.rounds.current;
    const step = round % (this.period + 1);
    const logAlpha = this.logAlpha(this.dline);
    const logGuess = (round / (this.period + 1)) * logAlpha; // 24
    const neighbours = instance.spare;
    if (step == 0) {
      const isOver = logGuess + 4 * logAlpha > this.logSize || round + this.period + 2 > this.dline;
      if (isOver || instance.owed.isEmpty(nodes)) return Kind.Direct; // 11, 23, 25
      instance.label = <u16>((floorLog2(this.dline) << 8) | this.logSize);
      neighbours.clear(nodes);
      neighbours.addRandom(this.degree << logGuess, nodes); // 12
      instance.targets.copy(neighbours, nodes);
      return Kind.Greet; // 13
    }
    if (this.paper)
      instance.targets.addRandom(1 << logGuess, nodes); // 16
    else this.addOwed(instance, 1 << logGuess);
    instance.targets.addAll(neighbours, nodes); // 17
    if (!this.paper && step >= ANSWERED_BY - 1) neighbours.keepOnly(instance.heard, nodes);
    return Kind.Rumors;
  }

  hear(instance: Instance, io: Io, _head: Bytes): void {
    if (io.holds(Kind.Greet)) instance.spare.add(io.peer); // 14
  }

  appendHead(_instance: Instance, _io: Io): void {}

  /** Line 16, drawn from those who still lack the rumor. Blind draws take n log n sends to reach the last of them. */
  private addOwed(instance: Instance, draws: u32): void {
    for (; draws > 0; draws--) {
      const target = instance.owed.draw(this.nodes);
      if (target != NONE) instance.targets.add(target);
    }
  }

  /** Algorithm 1. It rounds down, whatever the proof of Theorem 5.2 says. */
  private dlineFor(deadline: u32): u32 {
    const longest: u32 = 25 * this.logNodes * this.logNodes;
    return 1 << floorLog2(min(longest, deadline));
  }

  /** α = max(n^(1/√dline), 2), rounded up to a power of two. */
  private logAlpha(dline: u32): u32 {
    return ceilDivide(this.logNodes, ceilSqrt(dline));
  }

  private periodFor(dline: u32, logSize: u32): u32 {
    if (this.periodOption != 0) return this.periodOption;
    if (this.paper) return (3 * dline * this.logAlpha(dline)) / (4 * logSize);
    return min(2 * this.logNodes, (3 * dline) / 4);
  }

  /** Line 12's first factor is n^(3/period). */
  private get degree(): u32 {
    if (this.degreeOption != 0) return this.degreeOption;
    return 1 << min(((this.paper ? 3 : 2) * this.logNodes) / this.period, this.logNodes);
  }

  private get logNodes(): u32 {
    return max(ceilLog2(this.nodes), 1);
  }
}
