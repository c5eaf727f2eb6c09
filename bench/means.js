// Compares the simulator with a table of means from another model of the paper's experiment.
//   node bench/means.js NETWORK MEANS.csv
// The table's columns: protocol, crashes, rate_bps, tau_us, packets, rumors, bytes, quiescence_us.
import { readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { table } from "../dist/host/cli/output.js";
import { runClean } from "../tests/support/run.js";

const [topology, meansFile] = process.argv.slice(2);
const COLUMNS = { packets: "packets", rumors: "rumors", bytes: "bytes", quiescence_us: "quiescenceUs" };
const percent = (share) => `${(100 * share).toFixed(1)}%`;

const worst = Object.keys(COLUMNS).map(() => 0);
const rows = parse(readFileSync(meansFile), { columns: true, cast: true }).map((row) => {
  const { protocol, crashes, rate_bps: rate, tau_us: tauUs } = row;
  const { mean } = runClean({ protocol, topology, crashes, rate, tau: `${tauUs}us`, runs: 200 });
  const gaps = Object.entries(COLUMNS).map(([column, figure]) => mean[figure] / row[column] - 1);
  gaps.forEach((gap, index) => (worst[index] = Math.max(worst[index], Math.abs(gap))));
  return [protocol, crashes, rate, tauUs, ...gaps.map(percent)].map(String);
});
const header = ["", "crashes", "bit/s", "τ µs", ...Object.values(COLUMNS)];
console.log(table([header, ...rows, ["worst", "", "", "", ...worst.map(percent)]]));
