import { InputError } from "../../errors.js";
import { makePlan } from "../../sim/plan.js";
import { type FieldValue, withField } from "../../sim/scenario/fields.js";
import { FieldError } from "../../sim/scenario/parse.js";
import type { ScenarioInput } from "../../sim/scenario/schema.js";
import { loadJob } from "../job.js";
import type { Pool } from "../pool.js";
import { simulateEach } from "../simulate.js";
import { type Axis, MAX_POINTS } from "./axis.js";
import { type SweepPlan, keyOf, readOutcome, writeOutcome, writePlan } from "./store.js";

type Values = Record<string, FieldValue>;

/** Part `index`, from 1, of `count`. */
export interface Shard {
  index: number;
  count: number;
}

const scenarioAt = (scenario: ScenarioInput, values: Values): ScenarioInput =>
  Object.entries(values).reduce((fields, [field, value]) => withField(fields, field, value), scenario);

/** Lists every combination and checks it, so that a bad value stops the sweep before it starts. */
export function planSweep(scenario: ScenarioInput, axes: Axis[]): SweepPlan {
  const twice = axes.find(({ field }, index) => axes.findIndex((axis) => axis.field === field) !== index);
  if (twice) throw new InputError(`--vary: ${twice.field} is varied twice`);
  const count = axes.reduce((product, { values }) => product * values.length, 1);
  if (count > MAX_POINTS) throw new InputError(`--vary: ${count} points are over the limit of ${MAX_POINTS}`);
  const combinations = axes.reduce<Values[]>(
    (earlier, { field, values }) => earlier.flatMap((point) => values.map((value) => ({ ...point, [field]: value }))),
    [{}],
  );
  return {
    schema: 1,
    scenario,
    axes,
    points: combinations.map((values) => ({ key: checkPoint(scenario, values), values })),
  };
}

function checkPoint(scenario: ScenarioInput, values: Values): string {
  try {
    return keyOf(makePlan(loadJob(scenarioAt(scenario, values))));
  } catch (error) {
    const field =
      error instanceof FieldError && Object.keys(values).find((name) => name.split(".")[0] === error.path[0]);
    throw field ? new InputError(`--vary ${field}=${values[field]}: ${(error as FieldError).problem}`) : error;
  }
}

/** Runs the shard's points that `folder` lacks, and saves each as it finishes. */
export async function runSweep(
  plan: SweepPlan,
  folder: string,
  pool: Pool,
  shard: Shard,
  onProgress?: (donePoints: number, points: number) => void,
): Promise<void> {
  writePlan(folder, plan);
  const isMine = (index: number): boolean => index % shard.count === shard.index - 1;
  const pending = plan.points.filter(({ key }, index) => isMine(index) && !readOutcome(folder, key));
  const scenarios = pending.map(({ values }) => scenarioAt(plan.scenario, values));
  let done = 0;
  for await (const result of simulateEach(pool, scenarios, (runs, of) =>
    onProgress?.(done + runs / of, pending.length),
  )) {
    writeOutcome(folder, pending[done++].key, result);
  }
}
