import type { Command } from "commander";
import { InputError } from "../../errors.js";
import { findProtocol } from "../../runtime/registry.js";
import type { ScenarioInput } from "../../sim/scenario/schema.js";
import { figureTitle, formatFigure } from "../../study/figures.js";
import { Pool } from "../../study/pool.js";
import { type SimulationResult, simulateOn } from "../../study/simulate.js";
import { formatNumber } from "../../units.js";
import { EXIT, describeViolations, print, printJson, progress, table } from "../output.js";
import { type ScenarioFlags, addRunFlags, addScenarioFlags, withScenario } from "../scenario-flags.js";
import { describeNetwork } from "./simulate.js";

interface Flags extends ScenarioFlags {
  protocols: string;
}

export function addCompare(program: Command): void {
  addRunFlags(addScenarioFlags(program.command("compare"), ["protocol"]))
    .description("run several protocols on one scenario, side by side")
    .requiredOption("--protocols <ids>", "such as be,mo,hush")
    .action(async (file: string | undefined, flags: Flags) => {
      const results = await withScenario(file, flags, (scenario) => compare(scenario, flags));
      if (flags.json) printJson({ schema: 1, results });
      else print(describe(results));
      if (results.some(({ failedRuns }) => failedRuns > 0)) process.exitCode = EXIT.violated;
    });
}

async function compare(scenario: ScenarioInput, flags: Flags): Promise<SimulationResult[]> {
  const protocols = flags.protocols.split(",").map((id) => findProtocol(id.trim()));
  const options = Object.entries(scenario.options ?? {});
  const stray = options.find(([name]) => !protocols.some((protocol) => Object.hasOwn(protocol.options, name)));
  if (stray) throw new InputError(`--protocols: none of them has the option "${stray[0]}"`);

  const report = progress("runs");
  const results: SimulationResult[] = [];
  const pool = new Pool(flags.workers);
  try {
    for (const protocol of protocols) {
      const own = Object.fromEntries(options.filter(([name]) => Object.hasOwn(protocol.options, name)));
      const onProgress = (done: number, runs: number): void =>
        report(results.length * runs + done, protocols.length * runs);
      results.push(await simulateOn(pool, { ...scenario, protocol: protocol.id, options: own }, onProgress));
    }
  } finally {
    await pool.close();
  }
  return results;
}

function describe(results: SimulationResult[]): string {
  const shared = Object.keys(results[0].mean).filter((name) => results.every(({ mean }) => name in mean));
  const rows = [
    [`mean of ${formatNumber(results[0].runs)} runs`, ...results.map(({ scenario }) => String(scenario.protocol))],
    ...shared.map((name) => [figureTitle(name), ...results.map(({ mean }) => formatFigure(name, mean[name]))]),
    ["largest state", ...results.map(({ stateBytes }) => `${formatNumber(stateBytes)} B`)],
    ["module", ...results.map(({ moduleBytes }) => `${formatNumber(moduleBytes)} B`)],
    ["RAM with the runtime", ...results.map(({ ramBytes }) => formatFigure("ramBytes", ramBytes))],
  ];
  const verdicts = results.map(
    ({ scenario, violations, failedRuns, runs }) =>
      `${scenario.protocol}: ${describeViolations(violations, failedRuns, runs)}`,
  );
  return [describeNetwork(results[0]), table(rows), verdicts.join("\n")].join("\n\n");
}
