import path from "node:path";
import { type Command, Option } from "commander";
import { scalar } from "../../sim/scenario/fields.js";
import { checkWritable, writeWhole } from "../../study/files.js";
import type { Judgement } from "../../study/reproduce/claims.js";
import type { Experiment } from "../../study/reproduce/experiment.js";
import { countOf, rangeOf } from "../../study/reproduce/verdict.js";
import { formatNumber } from "../../units.js";
import { EXIT, print, printJson, progress, table } from "../output.js";
import { type ScenarioFlags, addRunFlags, withScenario } from "../scenario-flags.js";

interface Flags extends ScenarioFlags {
  out: string;
  from?: string;
}

export function addReproduce(program: Command): void {
  const from = new Option("--from <data.json>", "draw the data of an earlier run, without running again");
  const command = program
    .command("reproduce")
    .description("rerun the experiment of the BE-gossip and MO-gossip paper, draw its figures and judge its claims")
    .requiredOption("--out <folder>", "where index.html, data.csv and data.json go")
    .option("--runs <count>", "runs a point", scalar, 1000)
    .option("--topology <spec>", "a file or a generator, as for simulate", "spatial:100:300")
    .option("--range <metres>", "link positions that are at most this far apart", scalar)
    .option("--seed <number>", "each point's first seed", scalar, 1)
    .addOption(from.conflicts(["runs", "topology", "range", "seed"]));
  addRunFlags(command).action(reproduce);
}

async function reproduce(flags: Flags): Promise<void> {
  const [json, csv, page] = ["data.json", "data.csv", "index.html"].map((name) => path.join(flags.out, name));
  for (const file of [json, csv, page]) checkWritable(file);
  const { failedRunsOf, runExperiment } = await import("../../study/reproduce/experiment.js");
  const { readExperiment, toCsv } = await import("../../study/reproduce/data.js");
  const { judge } = await import("../../study/reproduce/claims.js");
  const { paperPage } = await import("../../report/paper-page.js");

  const options = { workers: flags.workers, onProgress: progress("runs") };
  const experiment =
    flags.from === undefined
      ? await withScenario(undefined, flags, (scenario) => runExperiment(scenario, options))
      : readExperiment(flags.from);
  const claims = judge(experiment);
  const document = { ...experiment, claims };
  writeWhole(json, `${JSON.stringify(document, null, 2)}\n`);
  writeWhole(csv, toCsv(experiment));
  writeWhole(page, paperPage(experiment, claims));

  const failedRuns = failedRunsOf(experiment);
  if (flags.json) printJson(document);
  else print(`${describe(experiment, claims, failedRuns)}\nThe figures, and the numbers behind each verdict: ${page}`);
  // A claim that does not hold is a finding. Only a broken protocol is a failure.
  if (failedRuns > 0) process.exitCode = EXIT.violated;
}

function describe({ points, scenario }: Experiment, claims: Judgement[], failedRuns: number): string {
  const runs = `${formatNumber(points.length * scenario.runs)} runs`;
  const outcome =
    failedRuns === 0 ? `No violation in ${runs}.` : `${formatNumber(failedRuns)} of ${runs} broke a property.`;
  const rows = claims.map(({ part, verdict, checks, says }) => [
    part,
    verdict,
    `${countOf(checks, "holds")} of ${checks.length}`,
    rangeOf(checks),
    says,
  ]);
  return `${table([["", "verdict", "pass", "ratios", "claim"], ...rows], 5)}\n\n${outcome}`;
}
