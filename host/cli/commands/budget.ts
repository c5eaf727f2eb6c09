import type { Command } from "commander";
import { type BudgetLine, type BudgetResult, checkBudget } from "../../study/budget.js";
import { figureTitle, formatFigure } from "../../study/figures.js";
import { writeWhole } from "../../study/files.js";
import { SHARE, formatQuantity } from "../../units.js";
import { type TestCase, junitXml } from "../junit.js";
import { EXIT, describeViolations, print, printJson, progress, table } from "../output.js";
import { type ReportFlags, addRecordFlags, checkOutputs, writeRecords } from "../report-flags.js";
import { type ScenarioFlags, addRunFlags, addScenarioFlags, withScenario } from "../scenario-flags.js";
import { describeNetwork } from "./simulate.js";

interface Flags extends ScenarioFlags, ReportFlags {
  junit?: string;
}

export function addBudget(program: Command): void {
  addRecordFlags(addRunFlags(addScenarioFlags(program.command("budget"))))
    .description("check a scenario's limits on memory, battery, time and airtime; exit 1 on a breach")
    .option("--junit <file>", "also write JUnit XML")
    .action(async (file: string | undefined, flags: Flags) => {
      const result = await withScenario(file, flags, (scenario) => {
        checkOutputs(flags, [file, scenario.topology]);
        return checkBudget(scenario, { workers: flags.workers, onProgress: progress("runs") });
      });
      if (flags.junit) writeWhole(flags.junit, junitXml(result.simulation.scenario.name ?? "budget", casesOf(result)));
      if (flags.json) printJson(result);
      else print(describe(result));
      if (!result.ok) process.exitCode = EXIT.violated;
      await writeRecords(flags, result);
    });
}

const cellsOf = ({ figure, bound, limit, measured, margin }: BudgetLine): string[] => [
  formatFigure(figure, measured),
  `${bound === "max" ? "at most" : "at least"} ${formatFigure(figure, limit)}`,
  formatQuantity(margin, SHARE),
];

const verdictOn = ({ simulation }: BudgetResult): string =>
  describeViolations(simulation.violations, simulation.failedRuns, simulation.runs);

function casesOf(result: BudgetResult): TestCase[] {
  const cases = result.lines.map((line) => {
    const [measured, limit, margin] = cellsOf(line);
    return { name: line.name, ok: line.ok, detail: `${measured}, limit ${limit}, margin ${margin}` };
  });
  return [...cases, { name: "properties", ok: result.simulation.failedRuns === 0, detail: verdictOn(result) }];
}

function describe(result: BudgetResult): string {
  const rows = result.lines.map((line) => [line.ok ? "ok" : "BREACH", figureTitle(line.name), ...cellsOf(line)]);
  return [
    describeNetwork(result.simulation, true),
    table([["", "", "measured", "limit", "margin"], ...rows], 2),
    verdictOn(result),
  ].join("\n\n");
}
