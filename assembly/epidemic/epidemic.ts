// EARS and SEARS: Figures 2 and 3 of Georgiou, Gilbert, Guerraoui and Kowalski, "Asynchronous Gossip". EARS is SEARS with
// one message a step, rumors that never age, and a longer countdown. Numbers in comments are the lines of Figure 3.

import { Bitset, NONE } from "../core/bitset";
import { AT_ONCE, NEVER } from "../core/clock";
import { Config } from "../core/config";
import { Io } from "../core/io";
import { Bytes, Row, aligned, region } from "../core/memory";
import { random } from "../core/random";
import { NodeSet } from "../rounds/node-set";
import { ceilDivide, ceilLog2, ceilSqrt } from "../rounds/sizes";
import { Kind, Option, Spreader, countOption } from "./spreader";

/** A piece notes its rumor's row of the informed-list I, and in SEARS then its age. */
@unmanaged
class Epidemic extends Spreader {
  /** The node sends while `sleepCount` is below this. */
  protected countdown: u32;
  /** The paper's τ, or 0 where rumors never expire. */
  protected lifetime: u32;
  private sleepCount: u32;
  private setBytes: u32;
  private setsAt: u32;
  private agesAt: u32;
  private isAwake: bool;
  /**
   * Behind the link, a frame that was sent is lost if its sender crashes before the retry. So there I holds only what
   * nodes say that they have received, and each node keeps its own sends to itself, in `told`.
   */
  private needsReceipts: bool;

  protected epidemicSize(config: Config, ageBytes: u32): u32 {
    const sets = (2 + <u32>config.capacity) * Bitset.sizeFor(config.capacity);
    return aligned(offsetof<Epidemic>(), 4) + this.sharedSize(config) + sets + aligned(ageBytes * config.capacity, 4);
  }

  protected initEpidemic(config: Config, nowUs: u64, headerBytes: u32): void {
    this.stepAtUs = nowUs;
    this.setBytes = Bitset.sizeFor(config.capacity);
    const noteBytes = this.setBytes + <u32>(this.lifetime > 0);
    this.setsAt = this.initShared(config, aligned(offsetof<Epidemic>(), 4), headerBytes, noteBytes);
    this.agesAt = this.setsAt + (2 + this.nodes) * this.setBytes;
  }

  shareChannel(): void {
    this.needsReceipts = true;
    this.slowSteps();
  }

  /** Forgets every rumor, ready for another instance of gossip. */
  clear(): void {
    this.clearShared();
    changetype<Bytes>(this.told).clear(this.agesAt - this.setsAt);
  }

  // 2–5
  start(value: Bytes, _nowUs: u64): void {
    this.learn(this.id, value, 0);
  }

  accepts(io: Io): bool {
    return io.holds(Kind.Rumors) && this.holdsPieces(io);
  }

  // 9–19
  merge(io: Io): void {
    const values = this.values;
    const nodes = this.nodes;
    const origins = this.originsIn(io);
    let piece = this.piecesIn(io);
    for (let origin = origins.next(0, nodes); origin != NONE; origin = origins.next(origin + 1, nodes)) {
      const row = piece.from(values.valueBytes);
      this.informed(origin).addAll(changetype<Bitset>(row), nodes); // 19
      const isNew = !values.known.has(origin);
      if (this.lifetime == 0) {
        if (isNew) this.learn(origin, piece, 0);
      } else {
        const age: u32 = row.get<u8>(this.setBytes);
        // Behind the link an expired rumor is kept too. Were each revival to cancel `told`, two nodes could go on for ever.
        const isFresher = age < this.lifetime && (isNew || age < this.ages[origin]);
        if (isFresher || (isNew && this.needsReceipts)) this.learn(origin, piece, age); // 10–18
      }
      piece = piece.from(this.pieceBytes);
    }
  }

  poll(io: Io): void {
    if (!this.isSending && this.isAwake && io.timeUs >= this.stepAtUs) this.step(io.timeUs);
    if (!this.isSending) return;
    const isFirstFrame = this.isBetweenMessages;
    this.writeRumors(io); // 37
    if (isFirstFrame && this.needsReceipts) this.told.add(this.addressee);

    const nodes = this.nodes;
    const origins = this.originsIn(io);
    let note = this.piecesIn(io).from(this.values.valueBytes);
    for (let origin = origins.next(0, nodes); origin != NONE; origin = origins.next(origin + 1, nodes)) {
      const row = this.informed(origin);
      // Line 38 has c ≤ τ, which records as sent a rumor that line 10 throws away.
      if (!this.needsReceipts && this.isLive(origin)) row.add(this.addressee); // 38–39
      for (let word: u32 = 0; word << 5 < nodes; word++) changetype<Bitset>(note).setWord(word, row.word(word));
      if (this.lifetime > 0) note.set<u8>(this.setBytes, this.ages[origin]);
      note = note.from(this.pieceBytes);
    }
  }

  nextDeadline(): u64 {
    if (this.isSending) return AT_ONCE;
    return this.isAwake ? this.stepAtUs : NEVER;
  }

  private learn(origin: u32, value: Bytes, age: u32): void {
    if (!this.values.known.has(origin)) {
      this.values.put(origin, value);
      this.told.clear(this.nodes);
      if (this.lifetime > 0) this.sleepCount = 0; // 18
    }
    if (this.lifetime > 0) this.ages[origin] = <u8>age;
    this.informed(origin).add(this.id);
    this.isAwake = true;
  }

  private step(nowUs: u64): void {
    this.stepAtUs = nowUs + this.stepUs;
    if (this.lifetime > 0) this.age();
    const lagging = this.findLagging(); // 27
    this.sleepCount = lagging.isEmpty(this.nodes) ? min(this.sleepCount + 1, this.countdown) : 0; // 28–30
    this.isAwake = this.sleepCount < this.countdown && this.nodes > 1; // 33
    if (!this.isAwake) return;
    for (let drawn: u32 = 0; drawn < this.fanout; drawn++) {
      // Nobody else can vouch for a crashed node's receipt, and finding each one by chance would take n log n steps.
      let peer = this.needsReceipts ? lagging.draw(this.nodes) : NONE;
      if (peer == NONE) peer = (this.id + 1 + random().below(this.nodes - 1)) % this.nodes; // 36
      lagging.remove(peer);
      this.queue.add(peer);
    }
  }

  // 23–25
  private age(): void {
    for (let origin: u32 = 0; origin < this.nodes; origin++) {
      if (origin != this.id && this.isLive(origin)) this.ages[origin] += 1;
    }
  }

  /** The paper's L. */
  private findLagging(): NodeSet {
    const nodes = this.nodes;
    const known = changetype<NodeSet>(this.values.known);
    const lagging = this.set(1);
    lagging.clear(nodes);
    for (let origin = known.next(0, nodes); origin != NONE; origin = known.next(origin + 1, nodes)) {
      if (!this.isLive(origin)) continue;
      const row = this.informed(origin);
      for (let word: u32 = 0; word << 5 < nodes; word++) lagging.setWord(word, lagging.word(word) | ~row.word(word));
    }
    if (nodes & 31) lagging.setWord(nodes >> 5, lagging.word(nodes >> 5) & ((1 << nodes) - 1));
    lagging.removeAll(this.told, nodes);
    return lagging;
  }

  @inline private isLive(origin: u32): bool {
    return this.lifetime == 0 || this.ages[origin] < this.lifetime;
  }

  @inline private set(index: u32): NodeSet {
    return region<NodeSet>(changetype<usize>(this), this.setsAt + index * this.setBytes);
  }

  /** The nodes to which this one has sent every rumor that it has. */
  @inline private get told(): NodeSet {
    return this.set(0);
  }

  /** The nodes that have been sent `origin`'s rumor. */
  @inline private informed(origin: u32): NodeSet {
    return this.set(2 + origin);
  }

  @inline private get ages(): Row<u8> {
    return region<Row<u8>>(changetype<usize>(this), this.agesAt);
  }
}

/** `amount` times n / (n − f), rounded up. */
function despiteCrashes(amount: u32, config: Config): u32 {
  const nodes: u32 = config.capacity;
  return ceilDivide(amount * nodes, nodes - min<u32>(config.faultBound, nodes - 1));
}

@unmanaged
export class Ears extends Epidemic {
  @inline get ordinal(): u32 {
    return 0;
  }

  smallestFrame(config: Config): u32 {
    return this.frameBytes(config, Bitset.sizeFor(config.capacity));
  }

  sizeFor(config: Config): u32 {
    return this.epidemicSize(config, 0);
  }

  init(config: Config, nowUs: u64, headerBytes: u32): void {
    const factor: u32 = config.option(Option.Paper, 0) ? 32 : 1;
    this.fanout = 1;
    this.countdown = countOption(config, Option.Countdown, despiteCrashes(factor * ceilLog2(config.capacity), config));
    this.initEpidemic(config, nowUs, headerBytes);
  }
}

/** The paper's constants are taken at ε = 1/2 and k = 1. */
@unmanaged
export class Sears extends Epidemic {
  @inline get ordinal(): u32 {
    return 1;
  }

  smallestFrame(config: Config): u32 {
    return this.frameBytes(config, Bitset.sizeFor(config.capacity) + 1);
  }

  sizeFor(config: Config): u32 {
    return this.epidemicSize(config, 1);
  }

  init(config: Config, nowUs: u64, headerBytes: u32): void {
    const root = config.option(Option.Paper, 0) ? ceilSqrt(config.capacity) : 1;
    this.fanout = countOption(config, Option.Fanout, root * ceilLog2(config.capacity));
    this.countdown = 2;
    this.lifetime = min<u32>(countOption(config, Option.Lifetime, despiteCrashes(3, config)), u8.MAX_VALUE);
    this.initEpidemic(config, nowUs, headerBytes);
  }
}
