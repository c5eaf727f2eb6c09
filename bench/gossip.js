// hush beside be, mo, flood and trickle. Name parts to run only those.
//   node bench/gossip.js [radios] [crashes] [day] [--topology FILE] [--quick]
import { parseArgs } from "node:util";
import { table } from "../dist/host/cli/output.js";
import { simulate } from "../dist/host/index.js";
import { formatFigure } from "../dist/host/study/figures.js";
import { formatNumber } from "../dist/host/units.js";
import { run } from "../tests/support/run.js";

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { topology: { type: "string" }, quick: { type: "boolean" } },
});

const MESH = { topology: flags.topology ?? (flags.quick ? "grid:3x3" : "spatial:100:300"), loss: 0.1 };
const HOUR_US = 3600e6;
/** The time that a full frame is on air. */
const FRAME_US = { "esp-now": 2536, "802.15.4": 4256, "lora-sf7": 400_000 };
/** Each rival's timing option, and the values to try in frame times. */
const RIVALS = {
  flood: ["pace", [6, 12, 24, 48, 96, 192, 384]],
  trickle: ["imin", [6, 12, 24, 48, 96, 192, 384]],
  mo: ["tau", [0.4, 4, 16, 40, 160, 400, 1200, 4000]],
  be: ["tau", [0.4, 4, 16, 40, 160, 400, 1200, 4000]],
};
/** A flood that loses more than this to collisions is cheap for the wrong reason. */
const LEAST_COVERAGE = 0.95;

const measure = (scenario, runs) => run({ ...MESH, ...scenario, runs: flags.quick ? 1 : runs });
const timeText = (us) => formatFigure("quiescenceUs", us);

function tune(protocol, radio) {
  const [option, frames] = RIVALS[protocol];
  const results = frames.slice(flags.quick ? -2 : 0).map((count) => {
    const us = Number((count * FRAME_US[radio]).toPrecision(2));
    return { us, ...measure({ protocol, radio, options: { [option]: `${us}us` }, limits: { time: "1y" } }, 10) };
  });
  const useful = results.filter(({ mean }) => mean.coverage >= LEAST_COVERAGE);
  return useful.length > 0 ? useful : results;
}

function radios() {
  const rowOf = (radio, protocol, results) => {
    const best = (figure) => results.reduce((a, b) => (b.mean[figure] < a.mean[figure] ? b : a));
    const cell = (figure) => {
      const { mean, us } = best(figure);
      return timeText(mean[figure]) + (us ? ` (${timeText(us)})` : "");
    };
    const { mean, stateBytes } = best("airtimeUs");
    const silence = protocol === "trickle" ? "never" : cell("quiescenceUs");
    const coverage = `${(100 * mean.coverage).toFixed(1)}%`;
    return [radio, protocol, cell("airtimeUs"), cell("convergenceUs"), silence, coverage, formatNumber(stateBytes)];
  };
  const rows = Object.keys(FRAME_US).flatMap((radio) => [
    rowOf(radio, "hush", [measure({ protocol: "hush", radio }, 10)]),
    ...Object.keys(RIVALS).map((protocol) => rowOf(radio, protocol, tune(protocol, radio))),
  ]);
  return [["Radio", "Protocol", "Airtime", "Last value in", "Silent", "Coverage", "State B"], ...rows];
}

async function crashes() {
  const rows = [];
  for (const count of flags.quick ? [1] : [0, 4, 44]) {
    const scenario = { ...MESH, protocol: "hush", radio: "esp-now", crashes: count, runs: flags.quick ? 1 : 1000 };
    const { runs, failedRuns, mean } = await simulate(scenario);
    const times = [mean.airtimeUs, mean.convergenceUs, mean.quiescenceUs].map(timeText);
    rows.push([`${count}`, `${formatNumber(runs - failedRuns)} of ${formatNumber(runs)}`, ...times]);
  }
  return [["Crashes", "Runs that reached every node", "Airtime", "Last value in", "Silent"], ...rows];
}

function day() {
  const changes = { workload: { changeEvery: "1h" }, duration: "1d" };
  const reports = { workload: { reportEvery: "15min" }, duration: flags.quick ? "1d" : "7d" };
  const cases = [
    ["A change an hour", "hush", changes],
    ["A change an hour", "hush, beacon 1 h", { ...changes, options: { beacon: "1h" } }],
    ["A change an hour", "trickle", changes],
    ["A change an hour", "trickle, redundancy 3", { ...changes, options: { redundancy: 3 } }],
    ["A change an hour", "trickle, imin 10 s", { ...changes, options: { imin: "10s" } }],
    ["All report each 15 min", "hush", reports],
    ["All report each 15 min", "hush, period 15 min", { ...reports, options: { period: "15min" } }],
  ];
  const rows = cases.map(([load, name, fields]) => {
    let idle = 0;
    const attach = (world) => world.observe({ transmit: () => void (idle += world.nowUs % HOUR_US > 60e6) });
    const scenario = { ...MESH, protocol: name.split(",")[0], radio: "esp-now", ...fields, runs: 1 };
    const { mean } = run(scenario, { attach });
    const perDayUs = mean.airtimeUs / parseInt(fields.duration);
    const idleText = fields.workload.changeEvery ? formatNumber(idle) : "";
    return [load, name, timeText(perDayUs), idleText, timeText(mean.convergenceUs), timeText(mean.batteryWorstUs)];
  });
  return [["Load", "Protocol", "Airtime a day", "Idle frames", "Slowest value", "Worst battery"], ...rows];
}

const PARTS = { radios, crashes, day };
for (const name of positionals.length > 0 ? positionals : Object.keys(PARTS)) {
  console.log(`${table(await PARTS[name](), name === "crashes" ? 1 : 2)}\n`);
}
