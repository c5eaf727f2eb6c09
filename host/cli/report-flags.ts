import path from "node:path";
import type { Command } from "commander";
import { InputError } from "../errors.js";
import { makePlan } from "../sim/plan.js";
import type { BudgetResult } from "../study/budget.js";
import { checkWritable, writeWhole } from "../study/files.js";
import { loadJob } from "../study/job.js";
import type { SimulationResult } from "../study/simulate.js";
import type { SweepResult } from "../study/sweep/result.js";

export interface ReportFlags {
  report?: string;
  trace?: string;
}

export const addReportFlag = (command: Command): Command =>
  command.option("--report <file.html>", "also write a page of charts that works offline");

/** Adds `--report` and `--trace` for a command that runs one scenario. */
export const addRecordFlags = (command: Command): Command =>
  command
    .option("--report <file.html>", "also write a page that replays one run, and works offline")
    .option("--trace <file.jsonl>", "also write that run's events as JSON lines");

/** Refuses, before any work is done, outputs that cannot be written or that would replace one of `inputs`. */
export function checkOutputs({ report, trace, junit }: ReportFlags & { junit?: string }, inputs: unknown[] = []): void {
  const taken = inputs.filter((input) => typeof input === "string").map((input) => path.resolve(input));
  for (const [flag, file] of Object.entries({ "--report": report, "--trace": trace, "--junit": junit })) {
    if (file === undefined) continue;
    if (file === "") throw new InputError(`${flag}: expected the name of a file`);
    if (taken.includes(path.resolve(file))) throw new InputError(`${flag}: this command already uses ${file}`);
    taken.push(path.resolve(file));
    checkWritable(file);
  }
}

/** Runs one seed of `result` again for each output that was asked for. */
export async function writeRecords(
  { report, trace }: ReportFlags,
  result: SimulationResult | BudgetResult,
): Promise<void> {
  if (report === undefined && trace === undefined) return;
  const simulation = "lines" in result ? result.simulation : result;
  const plan = makePlan(loadJob(simulation.scenario));
  const { writeTrace } = await import("../study/trace.js");
  if (trace !== undefined) writeTrace(trace, plan, simulation);
  if (report === undefined) return;

  const args = process.argv.slice(2);
  if ("lines" in result) {
    const { budgetPage } = await import("../report/budget-page.js");
    writeWhole(report, budgetPage(plan, result, args));
  } else {
    const { runPage } = await import("../report/run-page.js");
    writeWhole(report, runPage(plan, result, args));
  }
}

export async function writeSweepReport({ report }: ReportFlags, result: SweepResult): Promise<void> {
  if (report === undefined) return;
  const { sweepPage } = await import("../report/sweep-page.js");
  writeWhole(report, sweepPage(result, process.argv.slice(2)));
}
