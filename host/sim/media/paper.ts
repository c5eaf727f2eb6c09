import type { PaperRadio } from "../../network/radio.js";
import { linkCount } from "../../network/topology.js";
import { BROADCAST } from "../../runtime/abi.js";
import { NO_FRAME } from "../frames.js";
import type { Medium } from "../observer.js";
import type { World } from "../world.js";

const CHARGED_RUMOR_BYTES = 8;
const DEFAULT_TAU_US = 10_000;

/** One direction of one link. Its queue is a chain of frames, of which only the first has a timer. */
class Link {
  first = NO_FRAME;
  last = NO_FRAME;
  idleAtUs = 0;

  constructor(
    readonly from: number,
    readonly to: number,
    readonly timer: number,
  ) {}
}

/** The experiment of the gossip paper's section IV: each direction of each link is a lossless FIFO at the data rate. */
export class PaperMedium implements Medium {
  /** For each node, the links that leave it, in the order of their ends. */
  private readonly linksOf: Link[][];
  private readonly byteUs: number;
  private readonly headerBytes: number;

  constructor(
    private readonly world: World,
    radio: PaperRadio,
  ) {
    const { neighbours } = world.plan.topology;
    const links: Link[] = [];
    const count = 2 * linkCount(world.plan.topology);
    const firstTimer = world.timers.createMany(count, (index) => this.arrive(links[index]));
    this.linksOf = neighbours.map((around, from) =>
      around.map((to) => (links[links.length] = new Link(from, to, firstTimer + links.length))),
    );
    this.byteUs = 8e6 / radio.rateBps;
    this.headerBytes = world.plan.protocol.paperHeaderBytes ?? 0;
    this.drawTimings();
  }

  ready(): boolean {
    return true;
  }

  send(from: number, to: number, frame: number): void {
    const links = this.linksOf[from];
    if (to === BROADCAST) return this.broadcast(links, frame);
    let place = 0;
    for (let span = links.length, half = span >> 1; half > 0; span -= half, half = span >> 1) {
      place += half * +(links[place + half].to <= to);
    }
    if (links.length > 0 && links[place].to === to) this.enqueue(links[place], frame);
    else this.world.frames.release(frame);
  }

  /** Links are private here, so a broadcast is one packet on each. */
  private broadcast(links: Link[], frame: number): void {
    const { frames } = this.world;
    for (const link of links) this.enqueue(link, frames.copy(frame));
    frames.release(frame);
  }

  private chargedBytes(frame: number): number {
    const { instance } = this.world;
    if (this.headerBytes === 0) return instance.lengthOf(frame);
    return this.headerBytes + CHARGED_RUMOR_BYTES * instance.rumorsOf(frame);
  }

  private enqueue(link: Link, frame: number): void {
    const { world } = this;
    const bytes = this.chargedBytes(frame);
    const airtimeUs = bytes * this.byteUs;
    if (link.first === NO_FRAME) {
      link.first = frame;
      link.idleAtUs = world.nowUs + airtimeUs;
      world.timers.set(link.timer, link.idleAtUs);
    } else {
      world.frames.chain(link.last, frame);
      link.idleAtUs += airtimeUs;
    }
    link.last = frame;
    world.transmit(link.from, bytes, airtimeUs, world.instance.rumorsOf(frame), link.idleAtUs);
  }

  private arrive(link: Link): void {
    const { world } = this;
    const frame = link.first;
    const next = (link.first = world.frames.nextOf(frame));
    if (next !== NO_FRAME) world.timers.set(link.timer, world.nowUs + this.chargedBytes(next) * this.byteUs);
    world.deliver(link.from, link.to, frame);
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
