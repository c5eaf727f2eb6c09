// The simulator's speed against the reference transcription, and how it scales. One thread, in CPU time.
//   node bench/engine.js [--topology FILE] [--quick]
import { parseArgs } from "node:util";
import { table } from "../dist/host/cli/output.js";
import { runOnce } from "../dist/host/sim/run.js";
import { SIZE, formatNumber, formatQuantity } from "../dist/host/units.js";
import { runReference } from "../tests/support/reference-run.js";
import { planOf } from "../tests/support/run.js";

const { values: flags } = parseArgs({
  options: { topology: { type: "string", default: "spatial:100:300" }, quick: { type: "boolean" } },
});
const BUDGET_US = flags.quick ? 1 : 1_500_000;

/** Repeats `once(seed)` for the budget, after warming up for half of it, and gives the means of a run. */
function measure(once) {
  const repeat = (budgetUs) => {
    const start = process.cpuUsage();
    const sum = { runs: 0, packets: 0, rumors: 0, cpuUs: 0 };
    while (sum.cpuUs < budgetUs) {
      const { packets, rumors } = once(++sum.runs);
      const { user, system } = process.cpuUsage(start);
      Object.assign(sum, { packets: sum.packets + packets, rumors: sum.rumors + rumors, cpuUs: user + system });
    }
    return { packets: sum.packets / sum.runs, rumors: sum.rumors / sum.runs, cpuUs: sum.cpuUs / sum.runs };
  };
  if (!flags.quick) repeat(BUDGET_US / 2);
  return repeat(BUDGET_US);
}

function speed(protocol, rateBps, tauUs) {
  const plan = planOf({ protocol, topology: flags.topology, crashes: 4, rate: rateBps, tau: `${tauUs}us` });
  const { neighbours } = plan.topology;
  const engine = measure((seed) => runOnce(plan, seed).totals);
  const reference = measure((seed) => runReference({ protocol, neighbours, crashes: 4, rateBps, tauUs, seed }));
  return { name: [protocol, formatNumber(rateBps), formatNumber(tauUs)], engine, reference };
}

/** The pace of one run of each of `speeds`. */
function speedRow(name, speeds) {
  const total = (side, figure) => speeds.reduce((sum, sides) => sum + sides[side][figure], 0);
  const [fast, slow] = ["engine", "reference"].map((side) => (1e6 * total(side, "packets")) / total(side, "cpuUs"));
  return [...name, ...[fast, slow].map(formatNumber), `${formatNumber(fast / slow)}×`];
}

function scaleRow(protocol, nodes) {
  const plan = planOf({ protocol, topology: `spatial:${nodes}:${3 * nodes}`, tau: "10ms" });
  const { packets, rumors, cpuUs } = measure((seed) => runOnce(plan, seed).totals);
  const stateBytes = plan.stateBytes.reduce((sum, bytes) => sum + bytes, 0);
  const memoryBytes = plan.instance.allocatedBytes;
  return [
    protocol,
    ...[nodes, packets, rumors, cpuUs / 1000, (1000 * cpuUs) / (packets + rumors)].map(formatNumber),
    ...[stateBytes, memoryBytes, process.memoryUsage.rss()].map((bytes) => formatQuantity(bytes, SIZE)),
  ];
}

const protocols = ["be", "mo"];
const settings = [
  [1e6, 100],
  [1e6, 10_000],
  [1e4, 100],
].slice(0, flags.quick ? 1 : 3);
console.log(`Speed on ${flags.topology} with 4 crashes. The engine's time includes its checkers and energy meter.\n`);
const speeds = protocols.flatMap((protocol) => settings.map((setting) => speed(protocol, ...setting)));
const rows = [...speeds.map((one) => speedRow(one.name, [one])), speedRow(["all", "", ""], speeds)];
console.log(table([["", "bit/s", "τ µs", "engine packets/s", "reference packets/s", "ratio"], ...rows]));

console.log("\nScale, on spatial:N:3N with τ = 10 ms. Wasm memory holds the states and the frames in flight.\n");
const scales = [100, flags.quick ? 200 : 1000].flatMap((nodes) =>
  protocols.map((protocol) => scaleRow(protocol, nodes)),
);
const header = [
  "",
  "nodes",
  "packets",
  "rumors",
  "ms a run",
  "ns a packet or rumor",
  "state",
  "Wasm memory",
  "process",
];
console.log(table([header, ...scales]));
