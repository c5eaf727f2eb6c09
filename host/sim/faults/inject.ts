import type { World } from "../world.js";
import { disturbDeliveries } from "./deliveries.js";
import { drawFaults } from "./draw.js";
import type { Fault } from "./events.js";
import { FlakyRadios } from "./flaky-radios.js";
import { scheduleReboots } from "./reboots.js";

/** This run's faults: the scenario's events, and those drawn from its counts. */
export function faultsOf(world: World): Fault[] {
  const { faults, topology, scenario } = world.plan;
  return scenario.faults ? [...drawFaults(faults, topology, world.random("faults")), ...faults.events] : [];
}

/** Starts every node: at once, unless it joins late. */
export function scheduleBoots(world: World, faults: Fault[]): void {
  const joinsUs: number[] = [];
  for (const { kind, nodes, fromUs } of faults) if (kind === "join") joinsUs[nodes[0]] = fromUs;
  for (let node = 0; node < world.size; node++) world.timers.at(joinsUs[node] ?? 0, () => world.boot(node));
}

/** Call it once the run has its medium, and before it starts. */
export function injectFaults(world: World, faults: Fault[]): void {
  if (!world.plan.scenario.faults) return;
  for (const { kind, nodes, fromUs, offsetUs, drift } of faults) {
    const [node, original] = nodes;
    if (kind === "crash") world.timers.at(fromUs, () => world.kill(node));
    if (kind === "clock") world.clocks.reset(node, 0, offsetUs, 1 + drift);
    if (kind === "twin") world.configs[node].id = original;
  }
  scheduleReboots(world, faults);
  disturbDeliveries(world, faults);
  const { refusals, stalls, counterWrap } = world.plan.faults.fields;
  if (counterWrap) {
    const random = world.random("counters");
    for (const config of world.configs) config.wrapIn = 1 + random.below(counterWrap);
  }
  const flaky = faults.filter(({ kind }) => kind === "refuse" || kind === "stall");
  if (refusals || stalls || flaky.length > 0) world.medium = new FlakyRadios(world, world.medium, flaky);
}
