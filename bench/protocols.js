// Makes docs/protocols.md: every protocol in the registry, measured beside all-to-all.
//   node bench/protocols.js [--write] [--quick]
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { format, resolveConfig } from "prettier";
import { describeFaults } from "../dist/host/runtime/protocol.js";
import { PROTOCOLS } from "../dist/host/runtime/registry.js";
import { formatFigure } from "../dist/host/study/figures.js";
import { formatNumber } from "../dist/host/units.js";
import { run } from "../tests/support/run.js";

const { values: flags } = parseArgs({ options: { quick: { type: "boolean" }, write: { type: "boolean" } } });
const PAGE = fileURLToPath(new URL("../docs/protocols.md", import.meta.url));
const BASELINE = "all-to-all";
const RUNS = flags.quick ? 1 : 3;
const [SMALL, LARGE] = flags.quick ? [4, 8] : [32, 128];
const SETTINGS = [
  { nodes: SMALL, radio: "paper" },
  { nodes: LARGE, radio: "paper" },
  { nodes: SMALL, radio: "esp-now" },
];
/** How long a protocol that never falls silent is watched. */
const PERPETUAL_DURATION = "60s";
const COSTS = {
  stateBytes: "least state",
  packets: "fewest packets",
  bytes: "fewest bytes",
  convergenceUs: "least time",
};
const GOALS = {
  gossip: "every value",
  latest: "every latest value",
  majority: "most values",
  deadline: "rumors by a deadline",
  agreement: "one decision",
};

const code = (id) => `\`${id}\``;
const listOf = (words) => new Intl.ListFormat("en-GB").format(words);
const markdown = (header, rows) =>
  [header, header.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
const names = (results) => listOf(results.map(({ protocol }) => code(protocol.id)));
const titleOf = ({ nodes, radio }) => `${nodes} nodes, ${code(radio)} radio`;

const rankOf = ({ id, family }) => (id === BASELINE ? 0 : family === "gossip" ? 1 : 2);
const protocols = PROTOCOLS.toSorted((a, b) => rankOf(a) - rankOf(b));

function measure(protocol, { nodes, radio }) {
  const watch = protocol.perpetual ? { duration: PERPETUAL_DURATION } : {};
  const scenario = { protocol: protocol.id, topology: `complete:${nodes}`, radio, runs: RUNS, ...watch };
  const { mean, stateBytes, failedRuns } = run(scenario);
  return { protocol, ...mean, stateBytes, failedRuns };
}

function assumptions() {
  const rows = protocols.map(({ id, problem, assumes }) => [
    code(id),
    GOALS[problem],
    assumes.topology,
    assumes.timing,
    describeFaults(assumes),
    assumes.restarts,
    assumes.delivery,
  ]);
  return markdown(["Protocol", "Gives each node", "Network", "Timing", "Crashes", "Restarts", "Guarantee"], rows);
}

function costs(results) {
  const rows = results.map((result) => [
    code(result.protocol.id),
    ...Object.keys(COSTS).map((cost) => {
      const ratio =
        result === results[0] ? "" : ` (${formatNumber(Number((result[cost] / results[0][cost]).toPrecision(2)))}×)`;
      return formatFigure(cost, result[cost]) + ratio;
    }),
    `${formatFigure("coverage", result.coverage)}${result.failedRuns > 0 ? `; ${result.failedRuns} failed` : ""}`,
  ]);
  return markdown(["Protocol", "State a node", "Packets", "Bytes", "Time", "Coverage"], rows);
}

/** Only gossip that did its whole job competes. Agreement solves a harder problem, on less data. */
function verdict([baseline, ...others]) {
  const rivals = others.filter(({ protocol, coverage }) => protocol.family === "gossip" && coverage === 1);
  const beats = (rival, cost) => rival[cost] < baseline[cost];
  const lines = Object.entries(COSTS).map(([cost, title]) => {
    const winners = rivals.filter((rival) => beats(rival, cost)).sort((a, b) => a[cost] - b[cost]);
    const places = winners.length > 0 ? `${names(winners)}, then ${code(BASELINE)}` : `**${code(BASELINE)}**`;
    return `- ${title[0].toUpperCase()}${title.slice(1)}: ${places}.`;
  });
  const losers = rivals.filter((rival) => !Object.keys(COSTS).some((cost) => beats(rival, cost)));
  if (losers.length > 0) lines.push(`- No better than ${code(BASELINE)} on any of the four: ${names(losers)}.`);
  return lines.join("\n");
}

function cheapestAgreement(results) {
  const rivals = results.filter(({ protocol, coverage }) => protocol.family === "agreement" && coverage === 1);
  const least = (cost) => Math.min(...rivals.map((rival) => rival[cost]));
  return Object.keys(COSTS).map((cost) => names(rivals.filter((rival) => rival[cost] === least(cost))));
}

const measured = SETTINGS.map((setting) => [titleOf(setting), protocols.map((protocol) => measure(protocol, setting))]);
const perpetual = protocols.filter((protocol) => protocol.perpetual).map(({ id }) => code(id));
const charged = protocols.filter((protocol) => protocol.paperHeaderBytes).map(({ id }) => code(id));

const page = `# Protocols compared

Every protocol beside ${code(BASELINE)}, in which each node sends its value straight to every other. That needs every node in
range of every other, so all are measured on such a network. Only those whose network is "connected" in the table of assumptions also work over several
hops. This page is generated; add \`--write\` to replace it:

\`\`\`sh
node bench/protocols.js
\`\`\`

## Where the simple thing wins

Among gossip protocols that reached full coverage, best first. [Lock-step protocols](lockstep.md) also promise deadlines or a
low peak load, which these totals do not show.

${measured.map(([title, results]) => `**${title}**\n\n${verdict(results)}`).join("\n\n")}

Among agreement protocols, which differ in what they assume:

${markdown(
  ["Setting", "Least state", "Fewest packets", "Fewest bytes", "Least time"],
  measured.map(([title, results]) => [title, ...cheapestAgreement(results)]),
)}

## Assumptions

The simulator refuses a scenario outside them unless given \`--force\`. On a real radio "certain" also needs an outage to end
before retries do: see [guarantees](guarantees.md).

${assumptions()}

## Costs

Simulated means of ${RUNS} runs on \`complete:N\` with defaults, one 8-byte value a node (one bit for binary agreement, split
evenly), and no crashes or added loss. Ratios are to ${code(BASELINE)}, which for an agreement protocol is the cost of one
exchange and not of a decision. Packets and bytes are totals for the network; time runs until the last node has learnt or decided.

- On the \`paper\` radio each pair of nodes has its own lossless link, and a broadcast is a packet on each. ${listOf(charged)}
  are charged their paper's packet sizes there.
- On \`esp-now\` all share one channel and a broadcast is one packet. Acknowledgements and retries count, as does the link's state.
- Default timers and rounds are set for the worst case, and account for most of the time of the protocols that have them.
${perpetual.length > 0 ? `- Protocols that never fall silent (${listOf(perpetual)}) are counted for ${PERPETUAL_DURATION.replace("s", " s")}.` : ""}

${measured.map(([title, results]) => `### ${title}\n\n${costs(results)}`).join("\n\n")}
`;

const text = await format(page, { ...(await resolveConfig(PAGE)), filepath: PAGE });
if (flags.write && !flags.quick) writeFileSync(PAGE, text);
else process.stdout.write(text);
