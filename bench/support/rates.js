// Tables of failure rates and costs on complete graphs. Each row is printed as it is measured, since some take minutes.
import { parseArgs } from "node:util";
import { formatFigure } from "../../dist/host/study/figures.js";
import { formatNumber } from "../../dist/host/units.js";
import { findProtocol } from "../../dist/host/runtime/registry.js";
import { run } from "../../tests/support/run.js";

const { values: flags } = parseArgs({ options: { quick: { type: "boolean" }, only: { type: "string" } } });

export const { quick } = flags;
export const SIZES = quick ? [8] : [8, 32, 128];

const printRow = (cells) => console.log(`| ${cells.join(" | ")} |`);

export const perNode = (figure) => (mean, nodes) => formatNumber(mean[figure] / nodes);
export const whole = (figure) => (mean) => (figure in mean ? formatFigure(figure, mean[figure]) : "");

/**
 * A case is a scenario with `nodes`, and perhaps a `note` and an `attach` for `run`. `--only TEXT` keeps those whose
 * "protocol note nodes" matches that regular expression. A failure of a certain guarantee sets the exit status.
 */
export function section(title, columns, cases) {
  const header = ["Protocol", "Case", "Nodes", "Runs", "Failed", ...Object.keys(columns)];
  console.log(`\n${title}\n`);
  printRow(header);
  printRow(header.map(() => "---"));
  for (const { nodes, note = "defaults", attach, ...given } of cases) {
    if (flags.only && !new RegExp(flags.only).test(`${given.protocol} ${note} ${nodes}`)) continue;
    const scenario = { topology: `complete:${nodes}`, ...given, ...(quick && { runs: 1 }) };
    const { runs, failedRuns, mean } = run(scenario, { attach });
    if (failedRuns > 0 && findProtocol(given.protocol).assumes.delivery === "certain") process.exitCode = 1;
    const figures = Object.values(columns).map((column) => column(mean, nodes));
    printRow([`\`${given.protocol}\``, note, ...[nodes, runs, failedRuns].map(formatNumber), ...figures]);
  }
}
