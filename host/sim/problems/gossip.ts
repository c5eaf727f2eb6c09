import type { RunResult } from "../observer.js";
import type { World } from "../world.js";

/** Gives every node one value when it starts, and returns the values. */
export function submitOnBoot(world: World): Uint8Array[] {
  const random = world.random("values");
  const values = world.configs.map(({ valueBytes }) => random.bytes(valueBytes));
  world.observe({ boot: (node, restored) => void (restored || world.submit(node, values[node])) });
  return values;
}

/** Whether `node` holds `origin`'s true value. Holding any other breaks validity. */
export function holdsTrueValue(world: World, node: number, origin: number, value: Uint8Array): boolean {
  const copy = world.compare(node, origin, value);
  if (copy === "different") {
    world.violate("validity", `node ${world.label(node)} holds a value that ${world.label(origin)} never submitted`);
  }
  return copy === "same";
}

/** A node that knows more origins than its `trueValues` breaks validity too. */
export function checkForStrays(world: World, node: number, trueValues: number): void {
  if (world.counter(node, "known") > trueValues) {
    world.violate("validity", `node ${world.label(node)} holds a value that no node submitted`);
  }
}

/**
 * One value a node. Validity: nodes hold only values that were submitted. Gathering: each correct node holds each correct
 * node's value. Uniform agreement, if asked for: the correct nodes hold the same set, crashed origins included.
 */
export function poseGossip(world: World): void {
  const values = submitOnBoot(world);
  const { topology, delivery } = world.plan.protocol.assumes;
  // The papers that assume a complete graph promise nothing about the values of crashed nodes.
  const uniform = topology === "connected" && delivery === "certain";
  world.observe({ finish: (result) => judge(world, values, uniform, result) });
}

function judge(world: World, values: Uint8Array[], uniform: boolean, result: RunResult): void {
  const correct = world.upNodes();
  const holders = new Uint32Array(world.size);
  const lacking = new Int32Array(world.size);
  for (const node of correct) {
    let known = 0;
    for (let origin = 0; origin < world.size; origin++) {
      if (holdsTrueValue(world, node, origin, values[origin])) {
        holders[origin]++;
        known++;
      } else lacking[origin] = node;
    }
    checkForStrays(world, node, known);
  }
  holders.forEach((count, origin) => {
    if (count === correct.length || (!world.up[origin] && (count === 0 || !uniform))) return;
    const lack = `node ${world.label(lacking[origin])} lacks the value of ${world.label(origin)}`;
    world.violate(uniform ? "uniform agreement" : "gathering", `${lack}, which ${count} correct nodes hold`);
  });
  const held = correct.reduce((sum, origin) => sum + holders[origin], 0);
  result.totals.coverage = correct.length > 0 ? held / correct.length ** 2 : 1;
}
