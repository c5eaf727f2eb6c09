import type { PaperRadio } from "../../network/radio.js";
import type { Topology } from "../../network/topology.js";
import { BROADCAST } from "../../runtime/abi.js";
import { NO_FRAME } from "../frames.js";
import type { Medium } from "../observer.js";
import type { World } from "../world.js";

const CHARGED_RUMOR_BYTES = 8;
const DEFAULT_TAU_US = 10_000;

/** Every directed link, numbered so that each sender's are consecutive. */
interface LinkTable {
  firstOf: Int32Array;
  from: Int32Array;
  to: Int32Array;
}

const linkTables = new WeakMap<Topology, LinkTable>();

function linksOf(topology: Topology): LinkTable {
  let table = linkTables.get(topology);
  if (!table) {
    const { neighbours } = topology;
    const firstOf = new Int32Array(neighbours.length + 1);
    neighbours.forEach((ids, node) => (firstOf[node + 1] = firstOf[node] + ids.length));
    const from = Int32Array.from(neighbours.flatMap((ids, node) => ids.map(() => node)));
    linkTables.set(topology, (table = { firstOf, from, to: Int32Array.from(neighbours.flat()) }));
  }
  return table;
}

/**
 * The experiment of the gossip paper's section IV: each direction of each link is a lossless FIFO at the data rate.
 * A queue is a chain of frames. Only its first has a timer, which keeps the event heap small.
 */
export class PaperMedium implements Medium {
  private readonly links: LinkTable;
  private readonly first: Int32Array;
  private readonly last: Int32Array;
  private readonly idleAtUs: Float64Array;
  private readonly firstTimer: number;
  private readonly byteUs: number;
  private readonly headerBytes: number;

  constructor(
    private readonly world: World,
    radio: PaperRadio,
  ) {
    this.links = linksOf(world.plan.topology);
    const count = this.links.to.length;
    this.first = new Int32Array(count);
    this.last = new Int32Array(count);
    this.idleAtUs = new Float64Array(count);
    this.firstTimer = world.timers.createMany(count, (link) => this.arrive(link));
    this.byteUs = 8e6 / radio.rateBps;
    this.headerBytes = world.plan.protocol.paperHeaderBytes ?? 0;
    this.drawTimings();
  }

  ready(): boolean {
    return true;
  }

  send(from: number, to: number, frame: number): void {
    const { firstOf, to: ends } = this.links;
    const { frames } = this.world;
    if (to === BROADCAST) {
      // Links are private here, so a broadcast is one packet on each.
      for (let link = firstOf[from]; link < firstOf[from + 1]; link++) this.enqueue(from, link, frames.copy(frame));
      return frames.release(frame);
    }
    let link = firstOf[from];
    let span = firstOf[from + 1] - link;
    for (let half = span >> 1; half > 0; span -= half, half = span >> 1) link += half * +(ends[link + half] <= to);
    if (span > 0 && ends[link] === to) this.enqueue(from, link, frame);
    else frames.release(frame);
  }

  private chargedBytes(frame: number): number {
    const { instance } = this.world;
    if (this.headerBytes === 0) return instance.lengthOf(frame);
    return this.headerBytes + CHARGED_RUMOR_BYTES * instance.rumorsOf(frame);
  }

  private enqueue(from: number, link: number, frame: number): void {
    const { world } = this;
    const bytes = this.chargedBytes(frame);
    const airtimeUs = bytes * this.byteUs;
    const isIdle = this.first[link] === NO_FRAME;
    const endsUs = (isIdle ? world.nowUs : this.idleAtUs[link]) + airtimeUs;
    if (isIdle) {
      this.first[link] = frame;
      world.timers.set(this.firstTimer + link, endsUs);
    } else world.frames.chain(this.last[link], frame);
    this.last[link] = frame;
    this.idleAtUs[link] = endsUs;
    world.transmit(from, bytes, airtimeUs, world.instance.rumorsOf(frame), endsUs);
  }

  private arrive(link: number): void {
    const { world } = this;
    const frame = this.first[link];
    const next = (this.first[link] = world.frames.nextOf(frame));
    if (next !== NO_FRAME)
      world.timers.set(this.firstTimer + link, world.nowUs + this.chargedBytes(next) * this.byteUs);
    world.deliver(this.links.from[link], this.links.to[link], frame);
    world.frames.release(frame);
  }

  /** Each node's τ comes from N(τ, 0.2 τ), and its first SPREAD from N(100 µs, 20 µs). */
  private drawTimings(): void {
    const { tau, start } = this.world.plan.protocol.options;
    if (!tau || !start) return;
    const random = this.world.random("paper timings");
    const draw = (meanUs: number): number => Math.max(1, Math.round(random.normal(meanUs, 0.2 * meanUs)));
    for (const { options } of this.world.configs) {
      options[tau.slot] = draw(options[tau.slot] || DEFAULT_TAU_US);
      options[start.slot] = draw(options[start.slot] || 100);
    }
  }
}
