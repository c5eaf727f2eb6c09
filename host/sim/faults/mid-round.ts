import type { Random } from "../../random.js";
import { injectionRounds } from "../problems/deadline.js";
import { scheduleOf } from "../rounds.js";
import type { World } from "../world.js";

/**
 * Crashes each node in a random one of the protocol's rounds, partway through its sends. A uniform time would all but
 * never do that, since a round's frames leave in a burst.
 */
export function crashMidRound(world: World, faulty: number[], random: Random): void {
  const { roundUs, plannedRounds } = scheduleOf(world.plan);
  const rounds = world.plan.protocol.problem === "deadline" ? injectionRounds(world.plan) : plannedRounds;
  const fromUs = new Float64Array(world.size).fill(Infinity);
  const framesLeft = new Float64Array(world.size);
  const crash = (node: number): void => {
    if (fromUs[node] < Infinity) world.crash(node);
    fromUs[node] = Infinity;
  };
  for (const node of faulty) {
    fromUs[node] = random.below(rounds) * roundUs;
    // Even on a log scale, so that bursts of any size are cut. With 0, the node goes as the round opens.
    framesLeft[node] = Math.floor(world.size ** random.uniform()) - 1;
    world.timers.at(fromUs[node] + (framesLeft[node] > 0 ? roundUs : 0), () => crash(node));
  }
  world.observe({ send: (node) => void (world.nowUs >= fromUs[node] && --framesLeft[node] === 0 && crash(node)) });
}
