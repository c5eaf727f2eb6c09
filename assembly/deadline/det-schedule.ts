// det-gossip: Algorithms 3 and 4 of "Meeting the Deadline", with α = 4. Numbers in comments are Algorithm 4's lines.

import { Config } from "../core/config";
import { Io } from "../core/io";
import { Bytes, region } from "../core/memory";
import { NodeSet } from "../rounds/node-set";
import { Overlay } from "../rounds/overlay";
import { ceilDivide, ceilLog2, floorLog2 } from "../rounds/sizes";
import { Kind } from "./frame";
import { Instance } from "./instance";
import { DEFAULT_DEADLINE, Option } from "./options";

const LOG_ALPHA: u32 = 2;
const DEFAULT_DEGREE: u32 = 4;
/** By this round of a stage, a neighbour that has an instance has been heard from. */
const ANSWERED_BY: u32 = 2;

/**
 * Sources cooperate over nested seeded graphs. Close_Col is the instance's spare set. There is no Col: line 27 infers
 * sends that may never have happened, so W shrinks only by the records that travel with each rumor.
 */
@unmanaged
export class DetSchedule {
  /** Room for the overlay. */
  private graphs: u64;
  private nodes: u16;
  /** Collaborating rounds in a stage. */
  private period: u16;
  /** Of G(1). */
  private degree: u16;
  private dline: u16;
  private logGuess: u8;
  private logExcess: u8;
  private paper: bool;

  moduleId(): u32 {
    return 0x1401;
  }

  sendsSet(): bool {
    return true;
  }

  init(config: Config): void {
    this.overlay.init(config);
    this.nodes = config.capacity;
    this.paper = config.option(Option.Paper, 0) != 0;
    this.period = <u16>min(config.option(Option.Period, (this.paper ? 10 : 1) * this.logNodes), 0xffff);
    this.degree = <u16>min(config.option(Option.Degree, this.paper ? this.logNodes : DEFAULT_DEGREE), config.capacity);
  }

  /** Whether there is time for a stage, and it would send to fewer nodes than a direct round. */
  cooperates(deadline: u32, destinations: u32): bool {
    const fits = <u32>this.period + 2 <= this.dlineFor(deadline) && !this.exceeds(0);
    return fits && destinations > (this.paper ? 0 : 2 * <u32>this.degree);
  }

  plannedRounds(): u32 {
    return this.cooperates(DEFAULT_DEADLINE, this.nodes) ? 2 * (<u32>this.period + 1) : 1;
  }

  start(deadline: u32, _destinations: u32): void {
    this.dline = <u16>this.dlineFor(deadline);
    this.logGuess = 0; // 9
    this.logExcess = 0;
  }

  /** Chooses the round's targets, and returns what they are sent. */
  plan(instance: Instance): Kind {
    const nodes: u32 = this.nodes;
    const round = instance.rounds.current;
    const step = round % (<u32>this.period + 1);
    if (step == this.period) return this.work(instance);
    if (step == 0) {
      const isOver = this.exceeds(this.logGuess) || round + this.period + 2 > this.dline;
      if (isOver || instance.owed.isEmpty(nodes)) return Kind.Direct; // 11, 35, 37
      instance.label = <u16>((floorLog2(this.dline) << 8) | (this.logGuess << 4) | this.logExcess); // 22
    }
    if (step == (this.paper ? (4 * <u32>this.period) / 5 : 0)) {
      instance.spare.clear(nodes); // 18, 25
      instance.spare.add(instance.id);
    }
    this.addNeighbours(instance, this.logGuess); // 13, 20
    if (!this.paper && step >= ANSWERED_BY) instance.targets.keepOnly(instance.heard, nodes);
    return Kind.Rumors;
  }

  hear(instance: Instance, io: Io, head: Bytes): void {
    if (io.holds(Kind.Rumors)) instance.spare.addAll(changetype<NodeSet>(head), this.nodes); // 25
  }

  appendHead(instance: Instance, io: Io): void {
    instance.spare.appendTo(io, this.nodes);
  }

  // 28–36. The paper's first epoch asks for all n nodes, so that one crash ends it. By default a quarter will do.
  private work(instance: Instance): Kind {
    const close = instance.spare.count(this.nodes) << (this.paper ? 0 : LOG_ALPHA);
    const goesOn = close << this.logGuess >= this.nodes;
    if (goesOn) {
      this.addNeighbours(instance, this.logGuess + this.logExcess);
      instance.targets.keepOnly(instance.owed, this.nodes);
    }
    this.logExcess += <u8>LOG_ALPHA;
    if (!goesOn || this.exceeds(this.logGuess + this.logExcess)) {
      this.logGuess += <u8>LOG_ALPHA;
      this.logExcess = 0;
    }
    return Kind.Rumors;
  }

  /** Targets the node's neighbours in G(2^logX). */
  private addNeighbours(instance: Instance, logX: u32): void {
    const rings = ceilDivide(min((<u32>this.degree) << logX, 2 * <u32>this.nodes), 2);
    this.overlay.addNeighbours(instance.id, rings, instance.targets);
  }

  /** Whether 2^logX > n/α. */
  private exceeds(logX: u32): bool {
    return (<u32>1) << (logX + LOG_ALPHA) > this.nodes;
  }

  /** Algorithm 3. It rounds down, whatever the prose says. */
  private dlineFor(deadline: u32): u32 {
    const longest: u32 = 21 * this.logNodes * this.logNodes * this.logNodes;
    return 1 << floorLog2(min(longest, deadline));
  }

  private get logNodes(): u32 {
    return max(ceilLog2(this.nodes), 1);
  }

  @inline private get overlay(): Overlay {
    return region<Overlay>(changetype<usize>(this), offsetof<DetSchedule>("graphs"));
  }
}
