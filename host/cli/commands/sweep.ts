import path from "node:path";
import { type Command, InvalidArgumentError } from "commander";
import { InputError } from "../../errors.js";
import { figureTitle, formatFigure } from "../../study/figures.js";
import { writeWhole } from "../../study/files.js";
import { Pool } from "../../study/pool.js";
import { type Axis, parseAxis } from "../../study/sweep/axis.js";
import { type SweepResult, gatherSweep, sweepCsv } from "../../study/sweep/result.js";
import { type Shard, planSweep, runSweep } from "../../study/sweep/run.js";
import { EXIT, print, printJson, progress, table } from "../output.js";
import { type ReportFlags, addReportFlag, checkOutputs, writeSweepReport } from "../report-flags.js";
import { type ScenarioFlags, addRunFlags, addScenarioFlags, withScenario } from "../scenario-flags.js";

const SHOWN_FIGURES = ["packets", "airtimeUs", "energyJ", "convergenceUs", "coverage"];

interface Flags extends ScenarioFlags, ReportFlags {
  vary: Axis[];
  out: string;
  shard?: Shard;
}

export function addSweep(program: Command): void {
  addReportFlag(addRunFlags(addScenarioFlags(program.command("sweep"))))
    .description("vary scenario fields, and find the best trade-offs of energy against time")
    .requiredOption(
      "--vary <field=values>",
      "such as protocol=be,mo, tau=1ms..1s:x10 or loss=0..0.3:0.1 (repeatable)",
      addAxis,
    )
    .option("--out <folder>", "where the results go; a sweep resumes from it", "sweep-results")
    .option("--shard <i/n>", "run only part i of n, for `hushmesh merge` to gather", parseShard)
    .action(sweep);
  addReportFlag(program.command("merge"))
    .description("gather the shards of a sweep")
    .argument("<folders...>", "the shards' --out folders")
    .option("--out <folder>", "where the results go (default: the first folder)")
    .option("--json", "print one JSON document")
    .action((folders: string[], flags: Partial<Flags>) => {
      checkOutputs(flags);
      return publish(gatherSweep(folders), flags.out ?? folders[0], flags);
    });
}

function addAxis(text: string, earlier: Axis[] = []): Axis[] {
  try {
    return [...earlier, parseAxis(text)];
  } catch (error) {
    throw error instanceof InputError ? new InputError(`--vary: ${error.message}`) : error;
  }
}

function parseShard(text: string): Shard {
  const [index, count] = (/^(\d+)\/(\d+)$/.exec(text) ?? []).slice(1).map(Number);
  if (!(index >= 1 && index <= count)) throw new InvalidArgumentError("Expected i/n, with i from 1 to n.");
  return { index, count };
}

async function sweep(file: string | undefined, flags: Flags): Promise<void> {
  const { out, shard } = flags;
  const plan = await withScenario(file, flags, (scenario) => planSweep(scenario, flags.vary));
  if (shard && flags.report !== undefined)
    throw new InputError("--report: give it to `hushmesh merge`, not to a shard");
  checkOutputs(flags, [file, plan.scenario.topology]);
  const pool = new Pool(flags.workers);
  try {
    await runSweep(plan, out, pool, shard ?? { index: 1, count: 1 }, progress("points"));
  } finally {
    await pool.close();
  }
  if (!shard) await publish(gatherSweep([out]), out, flags);
  else if (flags.json) printJson({ schema: 1, shard, out });
  else print(`Shard ${shard.index} of ${shard.count} is done. Once all are, run: hushmesh merge ${out}`);
}

async function publish(result: SweepResult, folder: string, flags: Partial<Flags>): Promise<void> {
  const [csvFile, jsonFile] = ["sweep.csv", "sweep.json"].map((name) => path.join(folder, name));
  writeWhole(csvFile, sweepCsv(result));
  writeWhole(jsonFile, `${JSON.stringify(result, null, 2)}\n`);
  if (flags.json) printJson(result);
  else print(`${describe(result)}\nWrote ${csvFile} and ${jsonFile}.`);
  if (result.points.some(({ failedRuns }) => failedRuns > 0)) process.exitCode = EXIT.violated;
  await writeSweepReport(flags, result);
}

function describe({ axes, points }: SweepResult): string {
  const header = ["", ...axes.map(({ field }) => field), ...SHOWN_FIGURES.map(figureTitle), "failed runs"];
  const rows = points.map(({ values, mean, failedRuns, bestTradeOff }) => [
    bestTradeOff ? "*" : "",
    ...axes.map(({ field }) => String(values[field])),
    ...SHOWN_FIGURES.map((name) => formatFigure(name, mean[name])),
    String(failedRuns),
  ]);
  return `${table([header, ...rows], 1 + axes.length)}\n\n* A best trade-off: nothing else needs both less energy and less time.`;
}
