// A sweep's folder: plan.json names its points, and points/ holds one file for each that is finished. A point's file is
// named after all that decides its result, so shards can share a folder and a changed input is never mistaken for done.
import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import path from "node:path";
import { InputError } from "../../errors.js";
import type { Job } from "../../sim/plan.js";
import type { FieldValue } from "../../sim/scenario/fields.js";
import type { ScenarioInput } from "../../sim/scenario/schema.js";
import { VERSION } from "../../version.js";
import { readBounded, writeWhole } from "../files.js";
import type { SimulationResult } from "../simulate.js";
import type { Axis } from "./axis.js";

const MAX_FILE_BYTES = 2 ** 26;

export interface SweepPlan {
  schema: 1;
  scenario: ScenarioInput;
  axes: Axis[];
  points: { key: string; values: Record<string, FieldValue> }[];
}

export type Outcome = Omit<SimulationResult, "scenario" | "nodes">;

export function keyOf({ scenario, topology, moduleBytes }: Job): string {
  const described = JSON.stringify([VERSION, scenario, topology]);
  return createHash("sha256").update(described).update(moduleBytes).digest("hex").slice(0, 24);
}

const planFile = (folder: string): string => path.join(folder, "plan.json");
const pointFile = (folder: string, key: string): string => path.join(folder, "points", `${path.basename(key)}.json`);

function readStored<T>(file: string, ...fields: string[]): T | undefined {
  const text = readBounded(file, MAX_FILE_BYTES).toString();
  try {
    const stored = JSON.parse(text) as Record<string, unknown>;
    return stored.schema === 1 && fields.every((field) => typeof stored[field] === "object")
      ? (stored as T)
      : undefined;
  } catch {
    return undefined;
  }
}

export function readPlan(folder: string): SweepPlan {
  const plan = readStored<SweepPlan>(planFile(folder), "scenario", "axes", "points");
  if (!plan) throw new InputError(`${planFile(folder)}: not the plan of a sweep of schema 1`);
  return plan;
}

export function writePlan(folder: string, plan: SweepPlan): void {
  writeWhole(planFile(folder), JSON.stringify(plan));
}

/** A damaged file counts as missing, so that its point runs again. */
export function readOutcome(folder: string, key: string): Outcome | undefined {
  const file = pointFile(folder, key);
  return existsSync(file) ? readStored<Outcome>(file, "mean", "spread", "violations") : undefined;
}

export function writeOutcome(folder: string, key: string, result: SimulationResult): void {
  writeWhole(pointFile(folder, key), JSON.stringify({ ...result, scenario: undefined, nodes: undefined }));
}
