import { TIME, formatNumber, formatQuantity } from "../units.js";
import { ADVERSARIES } from "./adversaries/index.js";
import { useScheduler } from "./adversaries/scheduler.js";
import { meterEnergy } from "./energy/meter.js";
import { scheduleCrashes } from "./faults/crashes.js";
import { faultsOf, injectFaults, scheduleBoots } from "./faults/inject.js";
import { mediumFor } from "./media/index.js";
import type { RunResult } from "./observer.js";
import type { Plan } from "./plan.js";
import { PROBLEMS } from "./problems/index.js";
import { watchRounds } from "./rounds.js";
import { World } from "./world.js";

/** One run, fixed by its plan and seed. `attach` may add observers or faults, or replace the medium, before it starts. */
export function runOnce(plan: Plan, seed: number, attach?: (world: World) => void): RunResult {
  const world = new World(plan, seed);
  world.medium = mediumFor(world);
  PROBLEMS[plan.protocol.problem](world);
  watchRounds(world);
  const faults = faultsOf(world);
  scheduleBoots(world, faults);
  if (plan.scheduler) useScheduler(world, plan.scheduler);
  if (plan.scenario.adversary !== undefined) ADVERSARIES[plan.scenario.adversary](world);
  scheduleCrashes(world);
  injectFaults(world, faults);
  meterEnergy(world);
  attach?.(world);
  try {
    advance(world);
  } catch (error) {
    if (!(error instanceof WebAssembly.RuntimeError)) throw error;
    world.violate("interface", `the module trapped: ${error.message}`);
  }
  return conclude(world);
}

function advance(world: World): void {
  const { timers } = world;
  const { duration, limits } = world.plan.scenario;
  const endUs = duration ?? limits.time;
  while (!world.stopped && timers.fireNext(endUs));

  if (world.steps >= limits.steps) {
    world.violate("quiescence", `still busy after ${formatNumber(limits.steps)} polls (limits.steps)`);
  } else if (!world.stopped && duration !== undefined) {
    timers.nowUs = duration;
  } else if (!world.stopped && timers.nextUs < Infinity) {
    world.violate("quiescence", `still busy after ${formatQuantity(limits.time, TIME)} (limits.time)`);
  }
}

function conclude(world: World): RunResult {
  const result: RunResult = {
    seed: world.seed,
    totals: {},
    perNode: { ...world.traffic },
    violations: world.violations,
  };
  for (const [name, amounts] of Object.entries(world.traffic)) {
    result.totals[name] = amounts.reduce((sum, amount) => sum + amount, 0);
  }
  result.perNode.convergenceUs = world.changedAtUs;
  result.totals.convergenceUs = world.changedAtUs.reduce(
    (last, us, node) => (world.up[node] && us > last ? us : last),
    0,
  );
  result.totals.quiescenceUs = world.quietAtUs;
  for (const hook of world.listeners.finish) hook(result);
  return result;
}
