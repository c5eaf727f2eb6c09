// Damaged frames, configurations and snapshots against every shipped module. Exits with 1 on a finding, and prints its script.
// Usage: node bench/fuzz.js [--quick] [--frames N] [--seed S] [module ...], such as hush or linked/mo.
import { parseArgs } from "node:util";
import { table } from "../dist/host/cli/output.js";
import { formatNumber } from "../dist/host/units.js";
import { MODULES } from "../tests/boards/support/record.js";
import { fuzz } from "../tests/fuzz/fuzz.js";
import { formatScript } from "../tests/fuzz/script-text.js";
import { fuzzSnapshots } from "../tests/fuzz/snapshots.js";

/** The modules that boards are meant to run get ten times the frames. */
const FLAGSHIPS = ["mo", "linked/mo", "hush", "vote"];
const FRAMES_A_SNAPSHOT = 500;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { quick: { type: "boolean" }, frames: { type: "string" }, seed: { type: "string", default: "1" } },
});
const [seed, givenFrames] = [values.seed, values.frames ?? 0].map(Number);
const known = MODULES.map(({ name }) => name);
if (![seed, givenFrames].every(Number.isSafeInteger) || !positionals.every((name) => known.includes(name))) {
  console.error(`Expected whole numbers for --frames and --seed, and modules among: ${known.join(" ")}`);
  process.exit(2);
}
const names = positionals.length > 0 ? positionals : values.quick ? FLAGSHIPS : known;
const share = (part, whole) => `${((100 * part) / Math.max(whole, 1)).toFixed(0)}%`;

const rows = MODULES.filter(({ name }) => names.includes(name)).map((module) => {
  const frames = givenFrames || (values.quick ? 5000 : FLAGSHIPS.includes(module.name) ? 1e7 : 1e6);
  const start = process.cpuUsage();
  const result = fuzz(module, { frames, seed });
  const snapshots = Math.ceil(frames / FRAMES_A_SNAPSHOT);
  fuzzSnapshots(module, snapshots, seed);
  const { user, system } = process.cpuUsage(start);
  for (const { message, script } of result.findings) {
    console.log(`${module.name}: ${message}\n${formatScript(script)}\n`);
    process.exitCode = 1;
  }
  return [
    module.name,
    formatNumber(result.frames),
    share(result.acceptedFrames, result.frames),
    formatNumber(result.configs),
    share(result.startedConfigs, result.configs),
    formatNumber(snapshots),
    String(result.findings.length),
    ((user + system) / 1e6).toFixed(1),
  ];
});
console.log(
  table([["module", "frames", "accepted", "configurations", "started", "snapshots", "findings", "CPU s"], ...rows]),
);
