import { workloadOf } from "../problems/deadline.js";
import { scheduleOf } from "../rounds.js";
import type { World } from "../world.js";

/**
 * Theorem 4.1 of Georgiou, Gilbert and Kowalski, "Meeting the Deadline": crashes each node as it receives its (n/2)^(1/d)th
 * frame of a round, for a deadline of d rounds, until the fault bound is spent. It bites for d up to about 4; with a
 * longer one, a second frame is already too many.
 */
export function crashBusyReceivers(world: World): void {
  const { plan } = world;
  const { roundUs, plannedRounds } = scheduleOf(plan);
  const deadline = plan.protocol.problem === "deadline" ? workloadOf(plan).deadline : Math.max(plannedRounds, 1);
  const limit = (world.size / 2) ** (1 / deadline);
  const received = new Uint32Array(world.size);
  let budget = plan.configs[0].faultBound - plan.scenario.crashes;
  let [round, victims] = [0, 0];
  world.observe({
    deliver: (_from, node) => {
      // A protocol without rounds has one, which never ends.
      if (roundUs > 0 && world.nowUs >= (round + 1) * roundUs) {
        round = Math.floor(world.nowUs / roundUs);
        received.fill(0);
      }
      if (++received[node] < limit || budget <= 0 || !world.up[node]) return;
      budget--;
      victims++;
      world.crash(node);
    },
    finish: ({ totals }) => void (totals.adversaryCrashes = victims),
  });
}
