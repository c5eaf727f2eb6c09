import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { plant } from "../support/plant.js";
import { hushmesh, run, scratch } from "../support/run.js";
import { commandsIn, pageOf, paste, textOf } from "./support.js";

test("reproduce runs all 144 points as simulate would, on any number of threads, and draws them again from its data", (t) => {
  const cwd = scratch(t);
  const read = (file) => readFileSync(path.join(cwd, file), "utf8");
  const args = ["reproduce", "--topology", "spatial:25:60", "--runs", "2", "--seed", "3", "--workers", "2"];
  const { status, stdout } = hushmesh([...args, "--out", "first"], { cwd });
  assert.equal(status, 0);
  assert.match(stdout, /No violation in 288 runs/);
  const data = JSON.parse(read("first/data.json"));
  assert.deepEqual(data.crashes, [1, 11]);
  assert.equal(read("first/data.csv").trimEnd().split("\n").length, 1 + 144 * 4);
  for (const { protocol, crashes, rateBps, tauUs, figures } of [0, 31, 143].map((index) => data.points[index])) {
    const { mean } = run({ ...data.scenario, protocol, crashes, rate: rateBps, tau: `${tauUs}us` });
    assert.deepEqual([figures.packets.mean, figures.quiescenceUs.mean], [mean.packets, mean.quiescenceUs]);
  }

  assert.deepEqual(paste(commandsIn(path.join(cwd, "first/index.html"))[0], cwd), data);
  hushmesh(["reproduce", "--from", "first/data.json", "--out", "again"], { cwd });
  assert.equal(read("again/index.html"), read("first/index.html"));
});

test("the commands on the pages of sweep, merge and budget give their results again", (t) => {
  const cwd = scratch(t, { "site.yaml": "topology: ring:6\nruns: 2\nbudget: { state: 1B }\n" });
  const report = (file, ...args) => {
    const { stdout } = hushmesh([...args, "--json", "--report", file], { cwd });
    return [JSON.parse(stdout), ...commandsIn(path.join(cwd, file))];
  };
  const [budget, budgetCommand] = report("budget.html", "budget", "site.yaml", "--protocol", "be");
  assert.deepEqual(paste(budgetCommand, cwd), budget);

  const [sweep, sweepCommand] = report("sweep.html", "sweep", "site.yaml", "--vary", "tau=1ms..1s:x10", "--out", "a");
  assert.deepEqual(paste(sweepCommand.replace("--out a", "--out b"), cwd), sweep);

  const [, mergeCommand] = report("merge.html", "merge", "a");
  const [, scenario] = /<pre><code>([^]*?)<\/code>/.exec(readFileSync(path.join(cwd, "merge.html"), "utf8"));
  writeFileSync(path.join(cwd, "scenario.yaml"), textOf(scenario));
  assert.deepEqual(paste(mergeCommand, cwd).points, sweep.points);
});

test("a page shows both values of a broken agreement", async () => {
  const moduleBytes = await plant({
    id: "raft",
    file: "assembly/agreement/decision.ts",
    replace: "this.value.copyFrom(value, this.valueBytes);",
    by: "this.value.set<u8>(0, <u8>(popcnt(changetype<u32>(this)) & 1));",
  });
  const text = textOf(pageOf({ protocol: "raft", valueBytes: 1, topology: "complete:11", runs: 1 }, { moduleBytes }));
  assert.match(text, /Replay of seed \d+, which failed/);
  for (const value of [0, 1]) assert.match(text, new RegExp(`0\\s+${value}\\s+✗\\s+disagreement`));
});

test("the README's picture can be drawn again, and stays small", (t) => {
  const file = path.join(scratch(t), "spread.svg");
  assert.equal(spawnSync(process.execPath, ["scripts/picture.js", file]).status, 0);
  const picture = readFileSync(file, "utf8");
  for (const state of ["awake", "asleep", "down"]) assert.ok(picture.split(`href="#${state}"`).length > 4, state);
  assert.ok(picture.length < 25_000);
});
