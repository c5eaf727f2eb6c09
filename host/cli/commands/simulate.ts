import type { Command } from "commander";
import { figureTitle, formatFigure } from "../../study/figures.js";
import { type SimulationResult, simulate } from "../../study/simulate.js";
import { formatNumber } from "../../units.js";
import { EXIT, describeViolations, print, printJson, progress, table } from "../output.js";
import { type ReportFlags, addRecordFlags, checkOutputs, writeRecords } from "../report-flags.js";
import { type ScenarioFlags, addRunFlags, addScenarioFlags, withScenario } from "../scenario-flags.js";

interface Flags extends ScenarioFlags, ReportFlags {
  nodes?: boolean;
}

export function addSimulate(program: Command): void {
  addRecordFlags(addRunFlags(addScenarioFlags(program.command("simulate"))))
    .description("run a protocol on a network, check it, and account for packets, memory and battery")
    .option("--nodes", "also list each node's figures")
    .action(async (file: string | undefined, flags: Flags) => {
      const result = await withScenario(file, flags, (scenario) => {
        checkOutputs(flags, [file, scenario.topology]);
        return simulate(scenario, { workers: flags.workers, onProgress: progress("runs") });
      });
      if (flags.json) printJson(result);
      else print(describe(result, flags.nodes));
      if (result.failedRuns > 0) process.exitCode = EXIT.violated;
      await writeRecords(flags, result);
    });
}

export function describeNetwork({ scenario, nodes }: SimulationResult, withProtocol = false): string {
  const links = nodes.reduce((sum, node) => sum + node.neighbours, 0) / 2;
  const radio = typeof scenario.radio === "string" ? scenario.radio : "custom";
  const title = scenario.name === undefined ? "" : `${scenario.name}: `;
  const protocol = withProtocol ? `${scenario.protocol} on ` : "";
  return `${title}${protocol}${formatNumber(nodes.length)} nodes, ${formatNumber(links)} links, ${radio} radio, ${scenario.crashes ?? 0} crashes`;
}

function describe(result: SimulationResult, withNodes = false): string {
  const figures = Object.entries(result.spread).map(([name, { sd, min, median, p95, max }]) => [
    figureTitle(name),
    ...[result.mean[name], sd, min, median, p95, max].map((amount) => formatFigure(name, amount)),
  ]);
  const [state, module] = [result.stateBytes, result.moduleBytes].map(formatNumber);
  const ram = formatFigure("ramBytes", result.ramBytes);
  return [
    describeNetwork(result, true),
    table([["", "mean", "sd", "min", "median", "p95", "max"], ...figures]),
    ...(withNodes ? [nodeTable(result)] : []),
    `State of the largest node: ${state} B. Module: ${module} B. RAM with the runtime: ${ram}.`,
    describeViolations(result.violations, result.failedRuns, result.runs),
  ].join("\n\n");
}

function nodeTable({ nodes }: SimulationResult): string {
  const names = Object.keys(nodes[0].mean);
  const rows = nodes.map(({ label, neighbours, stateBytes, mean }) => [
    label,
    String(neighbours),
    `${formatNumber(stateBytes)} B`,
    ...names.map((name) => formatFigure(name, mean[name])),
  ]);
  return table([["node", "neighbours", "state", ...names.map(figureTitle)], ...rows]);
}
