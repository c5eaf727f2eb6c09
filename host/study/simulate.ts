import type { Scheduler } from "../sim/adversaries/scheduler.js";
import { ramBytesOf } from "../sim/footprint.js";
import type { Violation } from "../sim/observer.js";
import { type Job, type Plan, makePlan } from "../sim/plan.js";
import type { ScenarioInput } from "../sim/scenario/schema.js";
import { type Batch, type Tally, addTo, emptyTally } from "./batch.js";
import { loadJob } from "./job.js";
import { Pool } from "./pool.js";
import { type Spread, meanOf, spreadOf } from "./spread.js";

const BATCH_WORKER = new URL("./batch.js", import.meta.url);

/** The figures that every run has. Protocols and radios add others, whose names also end in their unit. */
export type Figures<T> = Record<
  "packets" | "rumors" | "bytes" | "airtimeUs" | "energyJ" | "convergenceUs" | "quiescenceUs" | "coverage",
  T
> &
  Record<string, T>;

export interface NodeFigures {
  label: string;
  neighbours: number;
  stateBytes: number;
  mean: Record<string, number>;
}

export interface SimulationResult {
  schema: 1;
  /** What was run. Passed back to `simulate`, it gives this result again. */
  scenario: ScenarioInput;
  runs: number;
  /** Runs with at least one violation. */
  failedRuns: number;
  /** The first 1,000. */
  violations: Violation[];
  /** The largest node's whole state. */
  stateBytes: number;
  moduleBytes: number;
  /** That node's runtime, stack and linear memory on a 32-bit board. */
  ramBytes: number;
  mean: Figures<number>;
  spread: Figures<Spread>;
  nodes: NodeFigures[];
}

export interface SimulateOptions {
  /** Threads. Default: one a core. The result does not depend on it. */
  workers?: number;
  onProgress?: (doneRuns: number, totalRuns: number) => void;
  /** Your own adversary, which orders every delivery. A function cannot cross threads, so `workers` is then 1. */
  scheduler?: Scheduler;
}

/** Runs a scenario. Throws an InputError if it is wrong; a protocol's failures are in the result's `violations`. */
export async function simulate(scenario: ScenarioInput, options: SimulateOptions = {}): Promise<SimulationResult> {
  const { workers, onProgress, scheduler } = options;
  const pool = new Pool(scheduler || (scenario.runs === 1 && workers === undefined) ? 1 : workers);
  try {
    const { value } = await simulateEach(pool, [scenario], onProgress, scheduler).next();
    return value as SimulationResult;
  } finally {
    await pool.close();
  }
}

/** As `simulate`, on threads that outlive the call. */
export async function simulateOn(
  pool: Pool,
  input: ScenarioInput,
  onProgress?: SimulateOptions["onProgress"],
): Promise<SimulationResult> {
  const { value } = await simulateEach(pool, [input], onProgress).next();
  return value as SimulationResult;
}

/** Yields each scenario's result in turn. The threads start on the next while the last runs of one finish. */
export async function* simulateEach(
  pool: Pool,
  inputs: Iterable<ScenarioInput>,
  onProgress?: SimulateOptions["onProgress"],
  scheduler?: Scheduler,
): AsyncGenerator<SimulationResult> {
  const started: { input: ScenarioInput; plan: Plan }[] = [];
  function* batches(): Generator<Batch> {
    for (const input of inputs) {
      const job = { ...loadJob(input), scheduler };
      started.push({ input, plan: makePlan(job) });
      yield* batchesOf(job);
    }
  }
  let tally = emptyTally();
  for await (const part of pool.map<Batch, Tally>(BATCH_WORKER, batches())) {
    const [{ input, plan }] = started;
    addTo(tally, part);
    onProgress?.(tally.runs, plan.scenario.runs);
    if (tally.runs < plan.scenario.runs) continue;
    yield summarize(input, plan, tally);
    started.shift();
    tally = emptyTally();
  }
}

/** The cut depends on the runs alone, so sums round the same way on any number of threads. */
function* batchesOf(job: Job): Generator<Batch> {
  const { runs, seed } = job.scenario;
  const size = Math.min(Math.ceil(runs / 32), 250);
  for (let done = 0; done < runs; done += size)
    yield { job, firstSeed: seed + done, runs: Math.min(size, runs - done) };
}

export function summarize(input: ScenarioInput, plan: Plan, tally: Tally): SimulationResult {
  const { schema, protocol, seed } = plan.scenario;
  const each = <T>(figure: (samples: number[]) => T): Figures<T> =>
    Object.fromEntries(Object.entries(tally.samples).map(([name, samples]) => [name, figure(samples)])) as Figures<T>;
  return {
    schema: 1,
    scenario: { schema, protocol, radio: plan.radio.name, ...input, runs: tally.runs, seed },
    runs: tally.runs,
    failedRuns: tally.failedRuns,
    violations: tally.violations,
    stateBytes: Math.max(...plan.stateBytes),
    moduleBytes: plan.moduleBytes.length,
    ramBytes: ramBytesOf(plan),
    mean: each(meanOf),
    spread: each(spreadOf),
    nodes: plan.topology.labels.map((label, node) => ({
      label,
      neighbours: plan.topology.neighbours[node].length,
      stateBytes: plan.stateBytes[node],
      mean: Object.fromEntries(Object.entries(tally.nodeSums).map(([name, sums]) => [name, sums[node] / tally.runs])),
    })),
  };
}
