import type { Violation } from "../sim/observer.js";
import { type Job, type Plan, makePlan } from "../sim/plan.js";
import { runOnce } from "../sim/run.js";
import type { World } from "../sim/world.js";

/** Results list at most this many violations, and count the rest. */
export const MAX_LISTED_VIOLATIONS = 1000;

/** Consecutive runs of one job: the unit of work of a thread. */
export interface Batch {
  job: Job;
  firstSeed: number;
  runs: number;
}

export interface Tally {
  runs: number;
  failedRuns: number;
  violations: Violation[];
  /** Each run's figure, in the order of the seeds. */
  samples: Record<string, number[]>;
  /** Each node's figure, summed over the runs. */
  nodeSums: Record<string, Float64Array>;
}

export const emptyTally = (): Tally => ({ runs: 0, failedRuns: 0, violations: [], samples: {}, nodeSums: {} });

/** Adds later runs to `tally`. */
export function addTo(
  tally: Tally,
  later: Omit<Tally, "nodeSums"> & { nodeSums: Record<string, ArrayLike<number>> },
): void {
  tally.runs += later.runs;
  tally.failedRuns += later.failedRuns;
  tally.violations.push(...later.violations.slice(0, MAX_LISTED_VIOLATIONS - tally.violations.length));
  for (const [name, samples] of Object.entries(later.samples)) (tally.samples[name] ??= []).push(...samples);
  for (const [name, amounts] of Object.entries(later.nodeSums)) {
    const sums = (tally.nodeSums[name] ??= new Float64Array(amounts.length));
    for (let node = 0; node < sums.length; node++) sums[node] += amounts[node];
  }
}

export function tallyRuns(plan: Plan, firstSeed: number, runs: number, attach?: (world: World) => void): Tally {
  const tally = emptyTally();
  for (let seed = firstSeed; seed < firstSeed + runs; seed++) {
    const { totals, perNode, violations } = runOnce(plan, seed, attach);
    const samples = Object.fromEntries(Object.entries(totals).map(([name, amount]) => [name, [amount]]));
    addTo(tally, { runs: 1, failedRuns: violations.length > 0 ? 1 : 0, violations, samples, nodeSums: perNode });
  }
  return tally;
}

export default function runBatch({ job, firstSeed, runs }: Batch): Tally {
  return tallyRuns(makePlan(job), firstSeed, runs);
}
