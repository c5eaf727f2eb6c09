import { createNode } from "../../dist/host/create-node.js";

export const SECOND = 1e6;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;

export const LOSSY = { protocol: "hush", radio: "esp-now", loss: 0.1, runs: 3 };
/** The gossip paper's kind of network. */
export const MESH = { ...LOSSY, topology: "spatial:100:300" };

export const valueOf = (number) => new Uint8Array(new BigUint64Array([BigInt(number)]).buffer);
const numberOf = (entry) => entry && Number(Buffer.from(entry.value).readBigUInt64LE());

/** An `attach` that calls `inspect(world)` at the end of each run. */
export const atEnd = (inspect) => (world) => world.observe({ finish: () => inspect(world) });

/** An `attach`, and the times at which packets went on air in its runs. */
export function airLog() {
  const timesUs = [];
  return { timesUs, attach: (world) => world.observe({ transmit: () => void timesUs.push(world.nowUs) }) };
}

/** A few nodes on a perfect channel, driven by hand. `hears(to, from)` may be replaced at any time. */
export class Bench {
  nowUs = 0;
  hears = () => true;
  nodes = [];
  /** Every frame so far, as { from, bytes }. */
  frames = [];
  #starts = 0;

  constructor(count, settings = {}) {
    this.settings = { protocol: "hush", capacity: count, ...settings };
    for (let id = 0; id < count; id++) this.start(id);
  }

  /** Puts a new node in place of any that had the id. */
  start(id, settings = {}) {
    const { nowUs } = this;
    return (this.nodes[id] = createNode({ ...this.settings, id, seed: ++this.#starts, nowUs, ...settings }));
  }

  publish(id, number) {
    this.nodes[id].submit(valueOf(number), this.nowUs);
  }

  /** The number that each node holds for `origin`. */
  held(origin) {
    return this.nodes.map((node) => numberOf(node.read(origin)));
  }

  broadcast({ from, bytes }) {
    for (const node of this.nodes) {
      if (node.id !== from && this.hears(node.id, from)) node.receive(from, bytes, this.nowUs);
    }
  }

  /** Runs until all are silent, or for `spanUs`. Returns how many frames were sent. */
  run(spanUs = Infinity) {
    const [untilUs, before] = [this.nowUs + spanUs, this.frames.length];
    for (let polls = 0; polls < 100_000; polls++) {
      const node = this.nodes.reduce((first, other) => (other.nextDeadlineUs < first.nextDeadlineUs ? other : first));
      if (node.nextDeadlineUs >= untilUs) {
        if (untilUs < Infinity) this.nowUs = untilUs;
        return this.frames.length - before;
      }
      this.nowUs = Math.max(this.nowUs, node.nextDeadlineUs);
      const frame = node.poll(this.nowUs);
      if (!frame) continue;
      this.frames.push({ from: node.id, bytes: frame.bytes });
      this.broadcast(this.frames.at(-1));
    }
    throw new Error("the nodes never fall silent");
  }
}
