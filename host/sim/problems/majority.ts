import type { RunResult } from "../observer.js";
import type { World } from "../world.js";
import { checkForStrays, holdsTrueValue, submitOnBoot } from "./gossip.js";

/**
 * One value a node. Validity: nodes hold only values that were submitted. Majority: each correct node holds the values of
 * more than half of all nodes, crashed ones included. `coverage` keeps its usual meaning, and may be below 1 in a good run.
 */
export function poseMajority(world: World): void {
  const values = submitOnBoot(world);
  world.observe({ finish: (result) => judge(world, values, result) });
}

function judge(world: World, values: Uint8Array[], { totals }: RunResult): void {
  const correct = world.upNodes();
  const majority = Math.floor(world.size / 2) + 1;
  let [heldOfCorrect, satisfied] = [0, 0];
  for (const node of correct) {
    const held = values.flatMap((value, origin) => (holdsTrueValue(world, node, origin, value) ? [origin] : []));
    heldOfCorrect += held.filter((origin) => world.up[origin]).length;
    checkForStrays(world, node, held.length);
    if (held.length >= majority) satisfied++;
    else world.violate("majority", `node ${world.label(node)} holds ${held.length} values, and needs ${majority}`);
  }
  totals.coverage = correct.length > 0 ? heldOfCorrect / correct.length ** 2 : 1;
  totals.majorityShare = correct.length > 0 ? satisfied / correct.length : 1;
}
