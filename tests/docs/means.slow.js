import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import path from "node:path";
import { test } from "node:test";
import { ROOT, runClean, scratch } from "../support/run.js";

test("bench/means.js reports how far a table is from the simulator", (t) => {
  const { mean } = runClean({ protocol: "mo", topology: "ring:6", rate: 1e6, tau: "100us", runs: 200 });
  const row = ["mo", 0, 1e6, 100, 2 * mean.packets, mean.rumors, mean.bytes, mean.quiescenceUs / 1.1];
  const header = "protocol,crashes,rate_bps,tau_us,packets,rumors,bytes,quiescence_us";
  const means = path.join(scratch(t, { "means.csv": `${header}\n${row}\n` }), "means.csv");
  const output = execFileSync(process.execPath, ["bench/means.js", "ring:6", means], { cwd: ROOT, encoding: "utf8" });
  assert.match(output, /^worst +50\.0% +0\.0% +0\.0% +10\.0%$/m);
});
