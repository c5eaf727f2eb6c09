import { createNode } from "../../dist/host/index.js";

export const ROUND_US = 1000;
/** Just past a round's guard. */
export const sendTimeOf = (round) => round * ROUND_US + ROUND_US / 8;

export const nodeOf = (protocol, id, capacity, { options, ...rest } = {}) =>
  createNode({ protocol, id, capacity, seed: 1 + id, options: { round: "1ms", ...options }, ...rest });

/** Every frame that the node has due at `nowUs`. */
export function drain(node, nowUs) {
  const frames = [];
  while (node.nextDeadlineUs <= nowUs) {
    const frame = node.poll(nowUs);
    if (frame) frames.push(frame);
  }
  return frames;
}

/** Crashes nodes as they send, up to the fault bound: an adaptive adversary, which goes for coordinators and relays. */
export const crashSenders = (chance) => (world) => {
  const random = world.random("senders");
  let budget = world.configs[0].faultBound - world.plan.scenario.crashes;
  world.observe({ send: (node) => void (random.chance(chance) && budget-- > 0 && world.crash(node)) });
};

/** Coordinators that do not find each other, and so hold different values. */
export const SPLIT = { intermediaries: 1, floodRounds: 1 };
