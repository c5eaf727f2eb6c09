import assert from "node:assert/strict";
import { test } from "node:test";
import { simulate } from "../../dist/host/index.js";
import { hushmesh, scratch } from "../support/run.js";

const FIGURES = ["packets", "rumors", "bytes", "airtimeUs", "energyJ", "convergenceUs", "quiescenceUs", "coverage"];

test("the JSON is the same on any number of workers, and its scenario gives it again", async () => {
  const args = ["simulate", "--topology", "grid:4x3", "--tau", "1ms", "--crashes", "2", "--runs", "70", "--json"];
  const [one, two] = ["1", "2"].map((workers) => hushmesh([...args, "--workers", workers]));
  assert.equal(one.status, 0);
  assert.equal(one.stdout, two.stdout);
  const result = JSON.parse(one.stdout);
  assert.deepEqual([result.schema, result.runs, result.violations], [1, 70, []]);
  for (const figure of FIGURES) assert.ok(result.mean[figure] > 0, figure);
  assert.deepEqual(await simulate(result.scenario, { workers: 1 }), result);
});

test("a run depends on its own seed alone, so a violation's seed replays it", async () => {
  const packets = async (seed, runs) =>
    (await simulate({ topology: "spatial:20:50", crashes: 3, seed, runs }, { workers: 1 })).mean.packets * runs;
  assert.equal(await packets(5, 2), (await packets(5, 1)) + (await packets(6, 1)));
});

test("flags override the file, whose topology is relative to it", (t) => {
  const folder = scratch(t, { "site/a.yaml": "protocol: be\ntopology: n.txt\nruns: 9\n", "site/n.txt": "0 1\n1 2\n" });
  const { stdout } = hushmesh(["simulate", "site/a.yaml", "--runs", "1", "--nodes"], { cwd: folder });
  assert.match(stdout, /^be on 3 nodes, 2 links.*No violation in 1 run\./s);
});

test("a violation exits with 1 and names its property and seed", () => {
  const { status, stdout } = hushmesh(["simulate", "--topology", "ring:5", "--runs", "1", "--set", "limits.steps=5"]);
  assert.equal(status, 1);
  assert.match(stdout, /seed 1: quiescence/);
});

test("bad input exits with 2, and names the flag or the line with no stack trace", (t) => {
  const cwd = scratch(t, {
    "a.yaml": "topology: line:3\n\ncrashs: 1\n",
    "b.json": '{\n"topology": "line:3",\n"tau": 5}',
  });
  const cases = [
    [["a.yaml"], /a\.yaml:3: crashs: unknown key\. Did you mean "crashes"\?/],
    [["b.json"], /b\.json:3: tau: expected a quantity such as 10ms/],
    [["none.yaml"], /none\.yaml: no such file/],
    [[], /--topology: is required/],
    [["--topology", "line:3", "--protocol", "moo"], /--protocol: .*Did you mean "mo"/],
    [["--topology", "line:3", "--crashes", "3"], /--crashes: must leave at least one/],
    [["--topology", "line:3", "--workers", "x"], /--workers/],
  ];
  for (const [args, message] of cases) {
    const { status, stdout, stderr } = hushmesh(["simulate", "--json", ...args], { cwd });
    assert.deepEqual([status, stdout], [2, ""]);
    assert.match(stderr, message);
    assert.doesNotMatch(stderr, /\n\s+at /);
  }
});

test("protocols --json gives each protocol's id and family", () => {
  const rows = JSON.parse(hushmesh(["protocols", "--json"]).stdout);
  assert.equal(rows.find(({ id }) => id === "mo").family, "gossip");
  for (const { family } of rows) assert.match(family, /^(gossip|agreement)$/);
});

test("compare puts protocols side by side", () => {
  const { stdout } = hushmesh([
    "compare",
    "--protocols",
    "be,mo",
    "--topology",
    "ring:5",
    "--runs",
    "2",
    "--workers",
    "1",
  ]);
  assert.match(stdout, /mean of 2 runs +be +mo\npackets +[\d.]+ +[\d.]+\n/);
});
