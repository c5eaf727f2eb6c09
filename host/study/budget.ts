import { type Plan, makePlan } from "../sim/plan.js";
import { FieldError } from "../sim/scenario/parse.js";
import type { Scenario, ScenarioInput } from "../sim/scenario/schema.js";
import { loadJob } from "./job.js";
import { type SimulateOptions, type SimulationResult, simulate } from "./simulate.js";

type Limits = NonNullable<Scenario["budget"]>;
type LimitName = Exclude<keyof Limits, "over">;

/** The figure that each limit bounds, and from which side. */
const BOUNDS: Record<LimitName, [figure: string, bound: BudgetLine["bound"]]> = {
  state: ["stateBytes", "max"],
  module: ["moduleBytes", "max"],
  ram: ["ramBytes", "max"],
  batteryLife: ["batteryWorstUs", "min"],
  energy: ["energyJ", "max"],
  convergence: ["convergenceUs", "max"],
  airtime: ["airtimeUs", "max"],
  dutyCycle: ["dutyCycle", "max"],
  coverage: ["coverage", "min"],
};

export interface BudgetLine {
  /** The key under `budget` in the scenario. */
  name: string;
  /** What was measured. The name ends in the unit of `limit` and `measured`. */
  figure: string;
  bound: "max" | "min";
  limit: number;
  measured: number;
  /** The room left, as a share of the limit. Negative in a breach. */
  margin: number;
  ok: boolean;
}

export interface BudgetResult {
  schema: 1;
  /** Every limit holds, and no run broke a property. */
  ok: boolean;
  lines: BudgetLine[];
  simulation: SimulationResult;
}

/** Runs a scenario and checks the limits under its `budget` key. A breach is in the result, not an exception. */
export async function checkBudget(scenario: ScenarioInput, options: SimulateOptions = {}): Promise<BudgetResult> {
  const plan = makePlan(loadJob(scenario));
  const limits = plan.scenario.budget;
  const names = (Object.keys(BOUNDS) as LimitName[]).filter((name) => limits?.[name] !== undefined);
  if (!limits || names.length === 0) {
    throw new FieldError(["budget"], `states no limit. Give any of: ${Object.keys(BOUNDS).join(", ")}`);
  }
  const simulation = await simulate(scenario, options);
  const lines = names.map((name) => judge(name, limits, plan, simulation));
  return { schema: 1, ok: simulation.failedRuns === 0 && lines.every(({ ok }) => ok), lines, simulation };
}

function judge(name: LimitName, limits: Limits, plan: Plan, simulation: SimulationResult): BudgetLine {
  const [figure, bound] = BOUNDS[name];
  const { stateBytes, moduleBytes, ramBytes, mean, spread } = simulation;
  const sizes: Record<string, number> = { stateBytes, moduleBytes, ramBytes };
  const measured = sizes[figure] ?? (limits.over === "mean" ? mean[figure] : spread[figure][bound]);
  // No limit makes room that the board does not have.
  const limit = Math.min(limits[name] as number, name === "ram" ? plan.board.ramBytes : Infinity);
  const room = bound === "max" ? limit - measured : measured - limit;
  return { name, figure, bound, limit, measured, margin: limit > 0 ? room / limit : Math.sign(room), ok: room >= 0 };
}
