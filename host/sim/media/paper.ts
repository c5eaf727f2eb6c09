import type { PaperRadio } from "../../network/radio.js";
import { BROADCAST } from "../../runtime/abi.js";
import type { Medium } from "../observer.js";
import type { World } from "../world.js";

const CHARGED_RUMOR_BYTES = 8;
const DEFAULT_TAU_US = 10_000;

interface Packet {
  frame: number;
  arrivesUs: number;
  next: Packet | null;
}

/** One direction of a link. Only its first packet has a timer, which keeps the event queue small. */
interface Queue {
  from: number;
  to: number;
  timer: number;
  first: Packet | null;
  last: Packet | null;
}

/** The experiment of the gossip paper's section IV: each direction of each link is a lossless FIFO at the data rate. */
export class PaperMedium implements Medium {
  private readonly neighbours: number[][];
  private readonly queues: (Queue | undefined)[][];
  private readonly byteUs: number;
  private readonly headerBytes: number;

  constructor(
    private readonly world: World,
    radio: PaperRadio,
  ) {
    this.neighbours = world.plan.topology.neighbours;
    this.queues = this.neighbours.map((ids) => new Array<Queue | undefined>(ids.length).fill(undefined));
    this.byteUs = 8e6 / radio.rateBps;
    this.headerBytes = world.plan.protocol.paperHeaderBytes ?? 0;
    this.drawTimings();
  }

  ready(): boolean {
    return true;
  }

  send(from: number, to: number, frame: number): void {
    const neighbours = this.neighbours[from];
    if (to !== BROADCAST) {
      const slot = neighbours.indexOf(to);
      if (slot >= 0) return this.enqueue(from, slot, frame);
    } else {
      // Links are private here, so a broadcast is one packet on each.
      for (let slot = 0; slot < neighbours.length; slot++) {
        this.world.frames.retain(frame);
        this.enqueue(from, slot, frame);
      }
    }
    this.world.frames.release(frame);
  }

  private enqueue(from: number, slot: number, frame: number): void {
    const { world } = this;
    const queue = (this.queues[from][slot] ??= this.open(from, this.neighbours[from][slot]));
    const rumors = world.instance.rumorsOf(frame);
    const bytes =
      this.headerBytes > 0 ? this.headerBytes + CHARGED_RUMOR_BYTES * rumors : world.instance.lengthOf(frame);
    const airtimeUs = bytes * this.byteUs;
    const packet: Packet = { frame, arrivesUs: (queue.last?.arrivesUs ?? world.nowUs) + airtimeUs, next: null };
    if (queue.last) queue.last.next = packet;
    else world.timers.set(queue.timer, (queue.first = packet).arrivesUs);
    queue.last = packet;
    world.transmit(from, bytes, airtimeUs, rumors, packet.arrivesUs);
  }

  private open(from: number, to: number): Queue {
    const queue: Queue = {
      from,
      to,
      timer: this.world.timers.create(() => this.arrive(queue)),
      first: null,
      last: null,
    };
    return queue;
  }

  private arrive(queue: Queue): void {
    const { frame, next } = queue.first as Packet;
    queue.first = next;
    if (next) this.world.timers.set(queue.timer, next.arrivesUs);
    else queue.last = null;
    this.world.deliver(queue.from, queue.to, frame);
    this.world.frames.release(frame);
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
