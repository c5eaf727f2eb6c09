// Ways for tests to run the product: in this thread, and as the command.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { makePlan } from "../../dist/host/sim/plan.js";
import { tallyRuns } from "../../dist/host/study/batch.js";
import { loadJob } from "../../dist/host/study/job.js";
import { summarize } from "../../dist/host/study/simulate.js";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const COMMAND = path.join(ROOT, "dist/host/cli/main.js");

/** `replace` may give other `moduleBytes` or another `topology`. */
export const planOf = (scenario, replace = {}) => makePlan({ ...loadJob(scenario), ...replace });

/** As `simulate`, in this thread. `attach(world)` may add observers and faults to each run. */
export function run(scenario, { attach, ...replace } = {}) {
  const plan = planOf(scenario, replace);
  return summarize(scenario, plan, tallyRuns(plan, plan.scenario.seed, plan.scenario.runs, attach));
}

/** As `run`, and fails on any violation. */
export function runClean(scenario, options) {
  const result = run(scenario, options);
  assert.deepEqual(result.violations.slice(0, 3), []);
  return result;
}

export const propertiesOf = (result) => [...new Set(result.violations.map(({ property }) => property))].sort();

export const hushmesh = (args, options = {}) =>
  spawnSync(process.execPath, [COMMAND, ...args], { cwd: ROOT, encoding: "utf8", maxBuffer: 2 ** 28, ...options });

/** A folder holding `files`, removed when the test `t` ends. */
export function scratch(t, files = {}) {
  const folder = mkdtempSync(path.join(tmpdir(), "hushmesh-"));
  t.after(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    writeFileSync(path.join(folder, name), content);
  }
  return folder;
}
