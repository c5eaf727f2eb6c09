import { nodeConfig } from "../../dist/host/create-node.js";
import { readModule } from "../../dist/host/module-files.js";
import { Random } from "../../dist/host/random.js";
import { BROADCAST } from "../../dist/host/runtime/abi.js";
import { MeshNode } from "../../dist/host/runtime/node.js";
import { findProtocol } from "../../dist/host/runtime/registry.js";

export const FRAME_US = 1000;
/** With a deadline of one round, rand-gossip sends each value once and delivers whatever arrives. So it shows the link bare. */
const DATAGRAMS = "rand-gossip";
const MAX_EVENTS = 100_000;

export const numbers = (count, from = 0) => Array.from({ length: count }, (_, index) => from + index);
export const sequenceOf = ({ bytes }) => Buffer.from(bytes).readUInt32LE(bytes.length - 6);
export const isNumbered = ({ bytes }) => (bytes.at(-1) & 1) === 1;

/** A fate that loses, repeats and delays frames at random. */
export function chaos({ loss = 0, duplicates = 0, delayFrames = 0 }, seed = 1) {
  const random = new Random(seed, "chaos");
  const delay = () => FRAME_US * (1 + random.uniform() * delayFrames);
  return () => (random.chance(loss) ? [] : random.chance(duplicates) ? [delay(), 50 * delay()] : [delay()]);
}

/** Nodes behind the link, driven by hand. `fate(frame, to)` gives the delay of each copy of a frame that arrives. */
export class Wire {
  nowUs = 0;
  aired = [];
  inFlight = [];
  /** Nodes that are not polled. */
  stalled = new Set();
  fate = () => [FRAME_US];

  constructor({ protocol = DATAGRAMS, nodes = 2, isStar = false, moduleBytes, wrapIn, options, ...settings } = {}) {
    const row = findProtocol(protocol);
    const module = new WebAssembly.Module(moduleBytes ?? readModule(row, "lossy"));
    options = { ...(protocol === DATAGRAMS && { round: "1us" }), ...options };
    this.start = (id, life = 0) => {
      const neighbours = numbers(nodes).filter((other) => other !== id && !(isStar && id > 0 && other > 0));
      const given = {
        id,
        capacity: nodes,
        neighbours,
        frameUs: FRAME_US,
        seed: 100 * life + id,
        restarted: life > 0,
        options,
      };
      return new MeshNode(module, { ...nodeConfig(row, { ...given, ...settings }), wrapIn }, this.nowUs);
    };
    this.nodes = numbers(nodes).map((id) => this.start(id));
    this.queues = this.nodes.map(() => []);
    /** The first byte of each value that each node has delivered. */
    this.delivered = this.nodes.map(() => []);
  }

  /** Queues a datagram for each of `payloads`. One is submitted when the one before has been on air, so that they keep their order. */
  post(from, to, payloads) {
    this.queues[from].push(...payloads.map((payload) => ({ payload, to })));
  }

  /** Until nothing is left to do, or `untilUs`. */
  run(untilUs = Infinity) {
    for (let events = 0; events < MAX_EVENTS; events++) {
      const awake = this.nodes.filter(({ id }) => !this.stalled.has(id));
      for (const node of awake) this.serve(node);
      this.inFlight.sort((a, b) => a.atUs - b.atUs);
      const nextUs = Math.min(this.inFlight[0]?.atUs ?? Infinity, ...awake.map((node) => node.nextDeadlineUs));
      if (nextUs === Infinity || nextUs > untilUs) return this;
      this.nowUs = Math.max(this.nowUs, nextUs);
      if (this.inFlight[0]?.atUs <= this.nowUs) this.arrive(this.inFlight.shift());
    }
    throw new Error("the nodes never fall silent");
  }

  arrive({ from, to, bytes }) {
    const isTaken = this.nodes[to].receive(from, bytes, this.nowUs);
    for (const { origin, value } of this.nodes[to].takeChanges()) if (origin !== to) this.delivered[to].push(value[0]);
    return isTaken;
  }

  serve(node) {
    const queue = this.queues[node.id];
    if (queue[0]?.isSubmitted && node.nextDeadlineUs === Infinity) queue.shift();
    if (queue[0] && !queue[0].isSubmitted) {
      node.submit(Uint8Array.of(...Array(8).fill(queue[0].payload), 1 << queue[0].to), this.nowUs, 1);
      queue[0].isSubmitted = true;
    }
    const polled = node.nextDeadlineUs <= this.nowUs ? node.poll(this.nowUs) : undefined;
    if (polled) this.air({ ...polled, from: node.id, atUs: this.nowUs });
    const hasLeft = polled?.rumors > 0 && polled.bytes[5] === queue[0]?.payload;
    if (hasLeft) queue.shift();
    if (hasLeft || (queue[0] && node.nextDeadlineUs === Infinity)) this.serve(node);
  }

  air(frame) {
    this.aired.push(frame);
    for (const { id: to } of this.nodes) {
      if (frame.to === BROADCAST ? to === frame.from : to !== frame.to) continue;
      for (const delayUs of this.fate(frame, to))
        this.inFlight.push({ ...frame, to, atUs: this.nowUs + Math.round(delayUs) });
    }
  }
}
