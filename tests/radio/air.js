import { mediumFor } from "../../dist/host/sim/media/index.js";
import { World } from "../../dist/host/sim/world.js";
import { planOf } from "../support/run.js";

/** A medium with no protocol on it. The test sends the frames, and reads what went on air and what arrived. */
export function air(scenario, seed = 1) {
  const world = new World(planOf({ radio: "esp-now", ...scenario }), seed);
  const medium = (world.medium = mediumFor(world));
  const packets = [];
  const arrivals = [];
  const queues = world.configs.map(() => []);
  world.arrive = (from, to) => arrivals.push({ from, to, atUs: world.nowUs });
  world.service = (node) => {
    if (!world.up[node] || queues[node].length === 0 || !medium.ready(node)) return;
    const { to, bytes } = queues[node].shift();
    world.instance.setData(world.frames.draft, new Uint8Array(bytes));
    medium.send(node, to, world.frames.keep());
  };
  world.observe({ transmit: (node, bytes, airtimeUs) => packets.push({ node, bytes, airtimeUs, atUs: world.nowUs }) });
  world.up.fill(1);
  world.listening.fill(1);
  world.configs.forEach((_, node) => world.listeners.boot.forEach((hook) => hook(node, false)));

  return {
    world,
    packets,
    arrivals,
    send(from, to, { bytes = 50, count = 1, atUs = 0 } = {}) {
      world.timers.at(atUs, () => {
        queues[from].push(...Array(count).fill({ to, bytes }));
        world.service(from);
      });
    },
    /** Runs until nothing is left to do, and returns the medium's counts. */
    finish() {
      while (world.timers.nextUs < Infinity) world.timers.fireNext();
      const totals = {};
      for (const hook of world.listeners.finish) hook({ totals });
      return totals;
    },
  };
}

export const within = (actual, expected, share) => Math.abs(actual - expected) <= share * expected;
