import type { World } from "../world.js";
import type { Ledger } from "./ledger.js";

/** Less than this is rounding. */
const LAST_GASP_US = 1;

/** Kills each node when its battery runs out. Returns the set of those that it has killed so far. */
export function drainBatteries(world: World, ledger: Ledger): Set<number> {
  const { timers } = world;
  const { duration, limits } = world.plan.scenario;
  const flat = new Set<number>();
  // One timer serves all the nodes. It may be early, but is never late.
  let dueUs = Infinity;
  const watch = (node: number): void => {
    const flatAtUs = world.nowUs + ledger.remainingUs(node, world.nowUs);
    if (flatAtUs < dueUs && flatAtUs <= (duration ?? limits.time)) timers.set(timer, (dueUs = flatAtUs));
  };
  const timer = timers.create(() => {
    // A run without a duration ended when the mesh fell silent. Waiting for the batteries must not prolong it.
    if (duration === undefined && timers.nextUs === Infinity) return;
    dueUs = Infinity;
    for (const node of world.upNodes()) {
      if (ledger.remainingUs(node, world.nowUs) >= LAST_GASP_US) {
        watch(node);
      } else {
        flat.add(node);
        world.kill(node);
      }
    }
  });
  world.observe({
    listen: watch,
    send: watch,
    transmit: watch,
    deliver: (_from, to) => watch(to),
  });
  return flat;
}
