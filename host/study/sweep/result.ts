import { isDeepStrictEqual } from "node:util";
import { stringify } from "csv-stringify/sync";
import { InputError } from "../../errors.js";
import type { FieldValue } from "../../sim/scenario/fields.js";
import type { ScenarioInput } from "../../sim/scenario/schema.js";
import type { Axis } from "./axis.js";
import { type Outcome, readOutcome, readPlan } from "./store.js";

/** Fields that a designer picks. The rest are conditions, and points compete only under the same conditions. */
const CHOICES = /^(protocol|tau|options|neighbours|mtu|faultBound|board|runtime)\b/;
const COVERAGE_TOLERANCE = 0.001;

export interface SweepPoint extends Omit<Outcome, "schema"> {
  values: Record<string, FieldValue>;
  /** No rival that also works needs both less energy and less time to converge. */
  bestTradeOff: boolean;
}

export interface SweepResult {
  schema: 1;
  /** What the points share. */
  scenario: ScenarioInput;
  axes: Axis[];
  points: SweepPoint[];
}

/** Gathers a sweep from the folders that its shards wrote to. Throws if any point is missing. */
export function gatherSweep(folders: string[]): SweepResult {
  const [plan, ...others] = folders.map(readPlan);
  const stranger = others.findIndex((other) => !isDeepStrictEqual(other, plan));
  if (stranger >= 0) throw new InputError(`${folders[stranger + 1]} holds another sweep than ${folders[0]}`);

  const outcomes = plan.points.map(({ key }) => folders.map((folder) => readOutcome(folder, key)).find(Boolean));
  const missing = plan.points.filter((_, index) => !outcomes[index]);
  if (missing.length > 0) {
    const first = JSON.stringify(missing[0].values);
    throw new InputError(`${missing.length} of ${outcomes.length} points have not run yet, the first being ${first}`);
  }
  const points = plan.points.map(({ values }, index): SweepPoint => {
    const { runs, failedRuns, violations, stateBytes, moduleBytes, ramBytes, mean, spread } = outcomes[
      index
    ] as Outcome;
    return {
      values,
      bestTradeOff: false,
      runs,
      failedRuns,
      violations,
      stateBytes,
      moduleBytes,
      ramBytes,
      mean,
      spread,
    };
  });
  markTradeOffs(points);
  return { schema: 1, scenario: plan.scenario, axes: plan.axes, points };
}

export function markTradeOffs(points: SweepPoint[]): void {
  const groups = new Map<string, SweepPoint[]>();
  for (const point of points.filter(({ failedRuns }) => failedRuns === 0)) {
    const conditions = JSON.stringify(Object.entries(point.values).filter(([field]) => !CHOICES.test(field)));
    groups.set(conditions, [...(groups.get(conditions) ?? []), point]);
  }
  for (const rivals of groups.values()) {
    const coverage = Math.max(...rivals.map(({ mean }) => mean.coverage));
    rivals.sort((a, b) => a.mean.energyJ - b.mean.energyJ || a.mean.convergenceUs - b.mean.convergenceUs);
    let fastestUs = Infinity;
    for (const point of rivals) {
      point.bestTradeOff = point.mean.coverage >= coverage - COVERAGE_TOLERANCE && point.mean.convergenceUs < fastestUs;
      if (point.bestTradeOff) fastestUs = point.mean.convergenceUs;
    }
  }
}

/** One row a point, in base units. Each figure has its mean, and the bounds of the mean's 95% confidence interval. */
export function sweepCsv({ schema, axes, points }: SweepResult): string {
  const figures = [...new Set(points.flatMap(({ mean }) => Object.keys(mean)))];
  const counts = ["runs", "failedRuns", "stateBytes", "moduleBytes", "ramBytes"] as const;
  const header = [
    ...axes.map(({ column }) => column),
    "bestTradeOff",
    ...counts,
    ...figures.flatMap((name) => [name, `${name}Low`, `${name}High`]),
    "schema",
  ];
  const rows = points.map((point) => [
    ...axes.map(({ field, values, amounts }) => amounts?.[values.indexOf(point.values[field])] ?? point.values[field]),
    point.bestTradeOff,
    ...counts.map((name) => point[name]),
    ...figures.flatMap((name) =>
      [0, -1, 1].map((side) => (name in point.mean ? point.mean[name] + side * point.spread[name].ci95 : "")),
    ),
    schema,
  ]);
  return stringify([header, ...rows], {
    escape_formulas: true,
    cast: { boolean: String, number: (amount) => ({ value: String(amount), escape_formulas: false }) },
  });
}
