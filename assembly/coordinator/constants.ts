import { Config } from "../core/config";
import { Fault, OK } from "../core/status";
import { ceilLog2, ceilSqrt } from "../rounds/sizes";

/** After the round's length. */
const enum Option {
  Paper = 1,
  Coordinators,
  Intermediaries,
  Groups,
  Repeats,
  FloodRounds,
}

export const CHOOSING_ROUNDS: u32 = 2;
export const SWEEPS: i32 = 3;

/** Keeps the whole schedule within the 16 bits that a frame has for its round. */
const MAX_REPEATS: u64 = 4096;

/** The sizes of the protocol. Only its cost and its chance of falling back depend on them; its safety does not. */
@unmanaged
export class Constants {
  /** Expected. */
  coordinators: u16;
  intermediaries: u16;
  groups: u16;
  /** Triples of rounds in a sweep. */
  repeats: u16;
  private floodRounds: u16;

  static check(config: Config): i32 {
    const most = max(config.option(Option.Repeats, 0), config.option(Option.FloodRounds, 0));
    return most > MAX_REPEATS ? Fault.OverLimit : OK;
  }

  /** The paper's constants are those for c = 1. It leaves the repeats at Θ(log* n), for which 2 log* n stands here. */
  init(config: Config, floods: bool): void {
    const nodes: u64 = config.capacity;
    const log = max(ceilLog2(config.capacity), 1);
    const root = ceilSqrt(config.capacity);
    let logStar: u32 = 1;
    for (let rest = log; rest > 1; rest = ceilLog2(rest)) logStar++;
    const paper = config.option(Option.Paper, 0) != 0;

    this.coordinators = <u16>min(config.option(Option.Coordinators, paper ? 8 * log : log + 1), nodes);
    this.intermediaries = <u16>min(config.option(Option.Intermediaries, paper ? 2 * root * log : 2 * root), nodes);
    this.groups = <u16>min(config.option(Option.Groups, paper ? log * logStar : this.coordinators), nodes);
    this.repeats = <u16>config.option(Option.Repeats, paper ? 2 * logStar : 5);
    this.floodRounds = floods ? <u16>config.option(Option.FloodRounds, paper ? 16 * log + 1 : 3) : 0;
  }

  get firstSweepRound(): u32 {
    return CHOOSING_ROUNDS + this.floodRounds;
  }

  /** The triples, then a call to everyone and its answer. */
  get sweepRounds(): u32 {
    return 3 * <u32>this.repeats + 2;
  }

  /** Negative before the first. */
  sweepOf(round: u32): i32 {
    return round < this.firstSweepRound ? -1 : (round - this.firstSweepRound) / this.sweepRounds;
  }

  get allRounds(): u32 {
    return this.firstSweepRound + SWEEPS * this.sweepRounds;
  }
}
