// What it costs the command to refuse input past each limit, start-up included. --quick takes the first two.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { table } from "../dist/host/cli/output.js";
import { OVERSIZED } from "../tests/network/oversized.js";
import { COMMAND } from "../tests/support/run.js";

const PROBE = "data:text/javascript,process.on('exit',()=>console.log(JSON.stringify(process.resourceUsage())))";

const folder = mkdtempSync(path.join(tmpdir(), "hushmesh-"));
const input = path.join(folder, "input");
const cases = Object.entries(OVERSIZED).slice(0, process.argv.includes("--quick") ? 2 : undefined);
const rows = cases.map(([limit, { file, scenario, fields = {}, message }]) => {
  writeFileSync(input, (file ?? scenario)?.() ?? "");
  const flags = Object.entries({ topology: input, ...fields }).map(([name, value]) => `--${name}=${value}`);
  const args = ["--import", PROBE, COMMAND, "simulate", ...(scenario ? [input] : flags)];
  const startMs = performance.now();
  const { stdout, stderr } = spawnSync(process.execPath, args, { encoding: "utf8" });
  const elapsedS = (performance.now() - startMs) / 1000;
  assert.match(stderr, message);
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(stdout);
  return [limit, elapsedS.toFixed(2), ((userCPUTime + systemCPUTime) / 1e6).toFixed(2), (maxRSS / 1024).toFixed(0)];
});
rmSync(folder, { recursive: true });
console.log(table([["past the limit on", "elapsed s", "CPU s", "peak MiB"], ...rows]));
