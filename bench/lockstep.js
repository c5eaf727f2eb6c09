// The lock-step protocols' failure and fallback rates with crashes, and what the papers' own constants cost.
//   node bench/lockstep.js [--quick]
import { parseArgs } from "node:util";
import { table } from "../dist/host/cli/output.js";
import { formatFigure } from "../dist/host/study/figures.js";
import { formatNumber } from "../dist/host/units.js";
import { crashSenders } from "../tests/lockstep/support.js";
import { run } from "../tests/support/run.js";

const { quick } = parseArgs({ options: { quick: { type: "boolean" } } }).values;
const DEADLINE = ["rand-gossip", "det-gossip"];
const PROTOCOLS = [...DEADLINE, "coordinator-gossip", "coordinator-consensus"];
const RUNS = quick ? 2 : 1000;
const HEADER = ["", "nodes", "runs", "failed", "fell back", "packets a node", "peak", "bytes a node", "rounds"];

function row(title, nodes, scenario, attach) {
  const { runs, failedRuns, mean } = run({ topology: `complete:${nodes}`, runs: RUNS, ...scenario }, { attach });
  if (failedRuns > 0) process.exitCode = 1;
  const perNode = [mean.packets, mean.peakRoundPackets, mean.bytes].map((amount) => amount / nodes);
  const fellBack = formatFigure("fallbackShare", mean.fallbackShare);
  return [
    title,
    ...[nodes, runs, failedRuns].map(formatNumber),
    fellBack,
    ...[...perNode, mean.busyRounds].map(formatNumber),
  ];
}

function section(title, rows) {
  console.log(`${title}\n\n${table([HEADER, ...rows])}\n`);
}

const sizes = quick ? [8, 32] : [8, 32, 128];
section(
  "Defaults. A quarter of the nodes crash, each partway through a random round.",
  PROTOCOLS.flatMap((protocol) => sizes.map((nodes) => row(protocol, nodes, { protocol, crashes: nodes / 4 }))),
);

const runs = Math.ceil(RUNS / 5);
const stream = { count: 4, every: 8, destinations: 24 };
const restarts = { options: { round: "10ms" }, rumors: stream, faults: { reboots: 16, until: "400ms" } };
const delays = { options: { round: "1ms" }, faults: { delays: 0.5, maxDelay: "5ms" } };
section("Harder cases.", [
  ...PROTOCOLS.map((protocol) =>
    row(`${protocol}, senders crashed`, 32, { protocol, faultBound: 15, runs }, crashSenders(0.02)),
  ),
  ...DEADLINE.map((protocol) => row(`${protocol}, restarts`, 32, { protocol, ...restarts, runs })),
  ...DEADLINE.map((protocol) =>
    row(`${protocol}, busy-receivers`, 32, { protocol, adversary: "busy-receivers", faultBound: 15, runs }),
  ),
  row("coordinator-consensus, delays", 32, { protocol: "coordinator-consensus", ...delays, crashes: 8, runs }),
]);

const nodes = quick ? 16 : 128;
const paper = { options: { paper: true }, rumors: { deadline: 1024 }, crashes: nodes / 4, runs: quick ? 1 : 3 };
section(
  "The papers' constants, with a deadline of 1,024 rounds.",
  PROTOCOLS.map((protocol) => row(protocol, nodes, { protocol, ...paper })),
);
