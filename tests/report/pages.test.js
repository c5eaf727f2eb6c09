import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { commandLine } from "../../dist/host/report/command-line.js";
import { runPage } from "../../dist/host/report/run-page.js";
import { hushmesh, planOf, run, scratch } from "../support/run.js";
import { AWKWARD_NAMES, SLEEPING, awkwardScenario, commandsIn, pageOf, paste, textOf } from "./support.js";

test("users' names stay text", () => {
  const page = pageOf(awkwardScenario());
  for (const name of AWKWARD_NAMES) assert.ok(textOf(page).includes(name), name);
  assert.doesNotMatch(page, /<script>alert|<img src=x|<!--/);
});

test("every figure on a page is a number, whatever the run", () => {
  const scenarios = [
    SLEEPING,
    { topology: "line:1" },
    { topology: "line:2", duration: "1us" },
    { protocol: "hush", topology: "line:2", workload: { onBoot: false } },
    {
      protocol: "ben-or",
      topology: "complete:3",
      faults: { events: [0, 1, 2].map((crash) => ({ crash })) },
      force: true,
    },
    { protocol: "det-gossip", topology: "complete:4" },
  ];
  for (const scenario of scenarios) {
    const page = pageOf({ runs: 2, ...scenario }).replace(/<script>[^]*?<\/script>/, "");
    assert.doesNotMatch(page, /NaN|undefined|Infinity|∞|:null|\[object/, JSON.stringify(scenario));
  }
});

test("a page sets the node's whole RAM against the board's", () => {
  const scenario = { topology: "ring:5", board: "nrf52840", runs: 1 };
  const share = (100 * run(scenario).ramBytes) / (256 * 1024);
  assert.match(textOf(pageOf(scenario)), new RegExp(`256 KiB of nrf52840[^]*, ${+share.toPrecision(3)}% of RAM`));
});

test("an agreement's page lists what was decided, as the scenario wrote it", () => {
  const text = textOf(pageOf({ protocol: "raft", topology: "complete:3", inputs: [700, 700, 700], runs: 1 }));
  assert.match(text, /Decisions in seed 1[^]*last at\s+0\s+700\s+3\s/);
  assert.doesNotMatch(text, /disagreement/);
});

test("a page replays the first run that failed, and names its violation", () => {
  const scenario = { topology: "ring:6", runs: 3 };
  const attach = (world) => world.seed === 2 && world.violate("validity", "<b>planted</b>");
  const text = textOf(runPage(planOf(scenario), run(scenario, { attach }), ["simulate"]));
  assert.match(text, /1 of 3 runs broke a property[^]*Seed 2, +validity *: <b>planted<\/b>[^]*Replay of seed 2/);
  assert.match(text, /--seed 2 +--runs 1/);
});

test("a command drops the flags that only say where results go", () => {
  const args = ["simulate", "--report=a.html", "--seed=4", "--trace", "t", "--runs", "9", "--set", "name=it's $HOME"];
  assert.equal(
    commandLine(args, { "--seed": 7 }),
    `npx hushmesh simulate --runs 9 --set 'name=it'\\''s $HOME' --seed 7`,
  );
});

test("the commands on a page, pasted into a shell, give its runs again", (t) => {
  const cwd = scratch(t, { "it's a field.txt": "a b\nb c\nc a\nc d\n" });
  const flags = ["--topology", "it's a field.txt", "--set", "name=$HOME *", "--runs", "3", "--seed", "5", "--json"];
  const outputs = ["--report", "out/run.html", "--trace", "out/run.jsonl", "--workers", "1"];
  const { stdout } = hushmesh(["simulate", ...flags, ...outputs], { cwd });
  const [whole, replayed] = commandsIn(path.join(cwd, "out/run.html")).map((line) => paste(line, cwd));
  assert.deepEqual(whole, JSON.parse(stdout));
  const end = JSON.parse(readFileSync(path.join(cwd, "out/run.jsonl"), "utf8").trimEnd().split("\n").at(-1));
  assert.deepEqual(replayed.mean, end.totals);
  assert.deepEqual(readdirSync(path.join(cwd, "out")), ["run.html", "run.jsonl"]);
});

test("an output that cannot be written, or that would replace an input, is refused before any run", (t) => {
  const scenario = "topology: ring:500\nruns: 10000000\n";
  const cwd = scratch(t, { "site.yaml": scenario });
  for (const [flags, message] of [
    [["--report", "site.yaml"], /--report: this command already uses site.yaml/],
    [["--trace", "site.yaml/run.jsonl"], /site.yaml\/run.jsonl: not a directory/],
  ]) {
    const { status, stderr } = hushmesh(["simulate", "site.yaml", ...flags], { cwd });
    assert.equal(status, 2);
    assert.match(stderr, message);
  }
  assert.equal(readFileSync(path.join(cwd, "site.yaml"), "utf8"), scenario);
});
