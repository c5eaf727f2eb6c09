import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, readdirSync, statSync, writeFileSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { setTimeout } from "node:timers/promises";
import { parse } from "csv-parse/sync";
import { spreadOf } from "../../dist/host/study/spread.js";
import { parseAxis } from "../../dist/host/study/sweep/axis.js";
import { markTradeOffs } from "../../dist/host/study/sweep/result.js";
import { COMMAND, hushmesh, scratch } from "../support/run.js";

const SWEEP = "sweep --topology ring:8 --runs 5 --workers 1 --vary protocol=be,mo --vary tau=1ms..100ms:x10".split(" ");
const read = (...parts) => readFileSync(path.join(...parts), "utf8");

test("an axis takes lists, steps and factors, with units", () => {
  const values = (text) => parseAxis(text).values;
  assert.deepEqual(values("crashes=0..2,9"), [0, 1, 2, 9]);
  assert.deepEqual(values("loss=0..0.3:0.1"), [0, 0.1, 0.2, 0.3]);
  assert.deepEqual(values("tau=100us..100s:x100"), ["100µs", "10ms", "1s", "100s"]);
  assert.deepEqual(values("topology=../a.txt,grid:2x2"), ["../a.txt", "grid:2x2"]);
  assert.deepEqual(parseAxis("rate=10kbps,1Mbps").amounts, [1e4, 1e6]);
  for (const bad of ["tau", "a=3..1", "a=1..5:0", "a=0..5:x2", "a=1ms..1s", "a=1..99999999"]) {
    assert.throws(() => parseAxis(bad), { name: "InputError" }, bad);
  }
});

test("the confidence interval is Student's", () => {
  assert.ok(Math.abs(spreadOf([1, 2, 3, 4, 5]).ci95 - 1.963) < 0.001);
  assert.equal(spreadOf([7]).ci95, 0);
});

test("a best trade-off works, and is beaten by nothing under the same conditions", () => {
  const point = (tau, loss, energyJ, convergenceUs, coverage = 1, failedRuns = 0) => ({
    values: { tau, loss },
    mean: { energyJ, convergenceUs, coverage },
    failedRuns,
    bestTradeOff: false,
  });
  const points = [point(1, 0, 9, 1), point(2, 0, 5, 5), point(3, 0, 6, 6), point(3, 0.5, 20, 20)];
  points.push(point(4, 0, 1, 1, 0.9), point(5, 0, 1, 1, 1, 1));
  markTradeOffs(points);
  assert.deepEqual(
    points.map(({ bestTradeOff }) => bestTradeOff),
    [true, true, false, true, false, false],
  );
});

test("shards and a merge give the same files as one process", (t) => {
  const cwd = scratch(t);
  assert.equal(hushmesh([...SWEEP, "--out", "whole"], { cwd }).status, 0);
  hushmesh([...SWEEP, "--out", "a", "--shard", "1/2"], { cwd });
  assert.match(hushmesh(["merge", "a"], { cwd }).stderr, /3 of 6 points have not run yet/);
  hushmesh([...SWEEP, "--out", "b", "--shard", "2/2"], { cwd });
  assert.equal(hushmesh(["merge", "a", "b", "--out", "merged"], { cwd }).status, 0);
  for (const file of ["sweep.csv", "sweep.json"]) assert.equal(read(cwd, "merged", file), read(cwd, "whole", file));

  const rows = parse(read(cwd, "whole/sweep.csv"), { columns: true, cast: true });
  assert.deepEqual(
    rows.slice(0, 3).map(({ tauUs }) => tauUs),
    [1e3, 1e4, 1e5],
  );
  assert.ok(rows.every((row) => row.packetsLow < row.packets && row.packets < row.packetsHigh));
});

test("a killed sweep resumes, runs no finished point again, and redoes a damaged one", async (t) => {
  const cwd = scratch(t);
  const args = "sweep --topology ring:20 --runs 4 --workers 1 --vary seed=1..40 --out out --json".split(" ");
  const points = path.join(cwd, "out/points");
  const finished = () => (existsSync(points) ? readdirSync(points).filter((file) => file.endsWith(".json")) : []);
  const child = spawn(process.execPath, [COMMAND, ...args], { cwd, stdio: "ignore" });
  const exit = once(child, "exit");
  while (finished().length < 3 && child.exitCode === null) await setTimeout(5);
  child.kill("SIGKILL");
  await exit;

  const [damaged, ...kept] = finished().map((file) => path.join(points, file));
  writeFileSync(damaged, '{"schema":1,');
  const inodes = kept.map((file) => statSync(file).ino);
  assert.equal(JSON.parse(hushmesh(args, { cwd }).stdout).points.length, 40);
  assert.deepEqual(
    kept.map((file) => statSync(file).ino),
    inodes,
  );
});

test("a bad value stops a sweep before it starts, and a formula stays text", (t) => {
  const cwd = scratch(t);
  const base = "sweep --topology ring:4 --runs 1 --workers 1 --out out --vary".split(" ");
  const { status, stderr } = hushmesh([...base, "crashes=0..4"], { cwd });
  assert.equal(status, 2);
  assert.match(stderr, /--vary crashes=4: must leave at least one/);
  assert.deepEqual(readdirSync(cwd), []);
  hushmesh([...base, "name==1+1"], { cwd });
  assert.match(read(cwd, "out/sweep.csv"), /\n'=1\+1,/);
});
