// TEARS: Figure 4 of Georgiou, Gilbert, Guerraoui and Kowalski, "Asynchronous Gossip". Numbers in comments are its lines.
// Taken literally the figure sends in every step for ever; this follows the prose, where only arrivals cause a relay.

import { Bitset, NONE } from "../core/bitset";
import { AT_ONCE, NEVER } from "../core/clock";
import { Config } from "../core/config";
import { Io } from "../core/io";
import { Bytes, aligned, region } from "../core/memory";
import { random } from "../core/random";
import { NodeSet } from "../rounds/node-set";
import { ceilLog2, ceilSqrt } from "../rounds/sizes";
import { Kind, Option, Spreader, countOption } from "./spreader";

/** The paper's a is `fanout`, and its μ is half of that. */
@unmanaged
export class Tears extends Spreader {
  /** The paper's κ. */
  private window: u32;
  private firstLevelCount: u32;
  private setsAt: u32;
  private mustRelay: bool;

  @inline get ordinal(): u32 {
    return 2;
  }

  smallestFrame(config: Config): u32 {
    return this.frameBytes(config, 0);
  }

  sizeFor(config: Config): u32 {
    return aligned(offsetof<Tears>(), 4) + this.sharedSize(config) + 2 * Bitset.sizeFor(config.capacity);
  }

  // 2–4
  init(config: Config, nowUs: u64, headerBytes: u32): void {
    const isPaper = config.option(Option.Paper, 0) != 0;
    const root = ceilSqrt(config.capacity);
    const log = max<u32>(ceilLog2(config.capacity), 1);
    // When barely a majority may survive, nearly every pair of survivors needs a relay between them.
    const isTight = (log + config.faultBound) << 1 >= <u32>config.capacity;
    const practical = isTight ? max(3 * root, ceilSqrt(5 * log * config.capacity)) : 3 * root;
    this.fanout = countOption(config, Option.Fanout, isPaper ? 4 * root * log : practical);
    this.window = countOption(config, Option.Window, isPaper ? 32 * ceilSqrt(root) * log : ceilSqrt(this.fanout));
    this.stepAtUs = nowUs;
    this.setsAt = this.initShared(config, aligned(offsetof<Tears>(), 4), headerBytes, 0);
    this.clear();
  }

  shareChannel(): void {
    this.slowSteps();
  }

  /** Forgets every rumor, ready for another instance of gossip. */
  clear(): void {
    this.clearShared();
    this.firstLevelCount = 0;
    this.mustRelay = false;
    this.firstHop.clear(this.nodes);
    this.drawPeers(this.secondHop); // 7
  }

  // 5–6
  start(value: Bytes, nowUs: u64): void {
    this.values.put(this.id, value);
    this.drawPeers(this.firstHop);
    this.stepAtUs = max(this.stepAtUs, nowUs + this.stepUs);
  }

  /** Sends V to every node, for an owner that cannot leave it to chance. That makes the two hops needless. */
  tellAll(): void {
    this.mustBroadcast = true;
    this.mustRelay = false;
    this.firstHop.clear(this.nodes);
    this.secondHop.clear(this.nodes);
  }

  accepts(io: Io): bool {
    return (io.holds(Kind.Rumors) || io.holds(Kind.FirstLevel)) && this.holdsPieces(io);
  }

  // 16–24
  merge(io: Io): void {
    const values = this.values;
    const origins = this.originsIn(io);
    let piece = this.piecesIn(io);
    for (let origin = origins.next(0, this.nodes); origin != NONE; origin = origins.next(origin + 1, this.nodes)) {
      if (!values.known.has(origin)) values.put(origin, piece); // 17
      piece = piece.from(this.pieceBytes);
    }
    if (!io.holds(Kind.FirstLevel)) return;
    // The figure tests the count once a step, and so misses a threshold that several arrivals cross together.
    const excess = <i32>(++this.firstLevelCount - (this.fanout >> 1));
    const window = <i32>this.window;
    if (excess >= -window && (excess < window || excess % window == 0)) this.mustRelay = true; // 21–24
  }

  poll(io: Io): void {
    const peer = this.firstHop.after(this.id, this.nodes);
    if (peer != NONE) {
      this.firstHop.remove(peer);
      this.beginFrame(io, Kind.FirstLevel, peer); // 13–15
      this.push(io, this.id);
      return;
    }
    if (this.mustRelay && !this.isSending && io.timeUs >= this.stepAtUs) {
      this.mustRelay = false;
      this.stepAtUs = io.timeUs + this.stepUs;
      this.queue.addAll(this.secondHop, this.nodes); // 25–27
    }
    if (this.isSending) this.writeRumors(io);
  }

  nextDeadline(): u64 {
    if (this.isSending || !this.firstHop.isEmpty(this.nodes)) return AT_ONCE;
    return this.mustRelay ? this.stepAtUs : NEVER;
  }

  /** Each other node, with probability a/n. */
  private drawPeers(peers: NodeSet): void {
    peers.clear(this.nodes);
    for (let peer: u32 = 0; peer < this.nodes; peer++) {
      if (peer != this.id && random().below(this.nodes) < this.fanout) peers.add(peer);
    }
  }

  /** Those of the paper's Π₁ that have yet to be sent this node's rumor. */
  @inline private get firstHop(): NodeSet {
    return region<NodeSet>(changetype<usize>(this), this.setsAt);
  }

  /** The paper's Π₂. */
  @inline private get secondHop(): NodeSet {
    return region<NodeSet>(changetype<usize>(this), this.setsAt + Bitset.sizeFor(this.nodes));
  }
}
