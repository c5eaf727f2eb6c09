import assert from "node:assert/strict";
import { test } from "node:test";
import { propertiesOf, run, runClean } from "../support/run.js";

const LOSSY = { protocol: "vote", radio: "esp-now", loss: 0.1 };
const SECOND_US = 1e6;

/** Runs a scenario, and returns every decision of every node. */
function decisionsIn(scenario) {
  const decisions = [];
  const attach = (world) =>
    world.observe({ change: (node, { tag, value }) => decisions.push({ node, tag, value, atUs: world.nowUs }) });
  runClean(scenario, { attach });
  return decisions;
}

test("vote is safe and live over shapes, inputs, crashes and schedulers", () => {
  let seed = 0;
  for (const [topology, crashes] of [
    ["complete:1", 0],
    ["line:2", 0],
    ["star:4", 1],
    ["ring:7", 3],
    ["complete:9", 1],
  ]) {
    for (const medium of [LOSSY, {}, { adversary: "random" }, { adversary: "layered" }]) {
      for (const inputs of ["split", "random"]) {
        runClean({ protocol: "vote", topology, crashes, inputs, ...medium, runs: 2, seed: (seed += 2) });
      }
    }
  }
});

test("100 nodes decide in 4 KiB each, and unanimously for at most 4 times the airtime of hush", () => {
  const mesh = { ...LOSSY, topology: "spatial:100:300", runs: 1 };
  assert.ok(runClean({ ...mesh, crashes: 20 }).stateBytes <= 4096);
  const unanimous = runClean({ ...mesh, inputs: "unanimous" }).mean;
  assert.equal(unanimous.rounds, 2);
  assert.ok(unanimous.airtimeUs <= 4 * runClean({ ...mesh, protocol: "hush" }).mean.airtimeUs);
});

test("one proposer is enough, for a value of any size", () => {
  for (const valueBytes of [1, 3, 200]) {
    const decisions = decisionsIn({ ...LOSSY, topology: "line:4", valueBytes, inputs: [null, null, null, 7], runs: 1 });
    assert.deepEqual(
      decisions.map(({ value }) => [value[0], value.length]),
      new Array(4).fill([7, valueBytes]),
    );
  }
});

test("a value that three quarters of the nodes propose beats a greater one", () => {
  const inputs = [9, 1, 1, 1, 9, 1, 1, 1, 1];
  const decisions = decisionsIn({ ...LOSSY, topology: "grid:3x3", inputs, runs: 20 });
  assert.deepEqual([...new Set(decisions.map(({ value }) => value[0]))], [1]);
});

test("a minority never decides alone, and learns the decision on healing, however late", () => {
  for (const seconds of [10, 86_400]) {
    const minority = [0, 1, 2];
    const faults = { events: [{ partition: minority, for: `${seconds}s` }] };
    const decisions = decisionsIn({ ...LOSSY, topology: "line:7", inputs: [2, 2, 2, 1, 1, 1, 1], faults, runs: 4 });
    for (const { node, value, atUs } of decisions) {
      assert.deepEqual([value[0], atUs >= seconds * SECOND_US], [1, minority.includes(node)]);
      assert.ok(atUs < (1.5 * seconds + 20) * SECOND_US);
    }
  }
});

test("two halves wait for each other", () => {
  const faults = { events: [{ partition: [0, 1], for: "1h" }] };
  const { spread } = runClean({ ...LOSSY, topology: "line:4", faults, runs: 4 });
  assert.ok(spread.firstDecisionUs.min >= 3600 * SECOND_US);
});

test("a lasting minority falls silent in the end, in its first round", () => {
  const events = [2, 3, 4].map((crash) => ({ at: "1us", crash }));
  const result = run({ ...LOSSY, topology: "line:5", faults: { events }, force: true, runs: 2 });
  assert.deepEqual([propertiesOf(result), result.mean.coverage, result.mean.rounds], [["termination"], 0, 1]);
  assert.ok(result.spread.packets.max < 1000);
});

test("running out of rounds is undecided, never a guess", () => {
  const { violations } = run({ ...LOSSY, topology: "line:3", options: { rounds: 1 }, runs: 1 });
  assert.match(violations[0].detail, /^3 of 3 correct nodes are undecided.* ran out of rounds/);
});

test("a mesh decides again and again, and a late node learns the latest result", () => {
  const instances = 300;
  const faults = { events: [{ join: 3, at: "1d" }] };
  const decisions = decisionsIn({ ...LOSSY, topology: "line:4", inputs: "random", instances, faults, runs: 1 });
  const tagsOf = (node) => decisions.filter((decision) => decision.node === node).map(({ tag }) => tag);
  for (const node of [0, 1, 2]) assert.equal(tagsOf(node).length, instances);
  assert.deepEqual(tagsOf(3), [instances - 1]);
});

test("it decides through reboots, whatever they leave in storage", () => {
  for (const [storage, reboots] of [
    ["persisted", 8],
    ["stale", 8],
    ["torn", 2],
    ["none", 2],
  ]) {
    const faults = { until: "3s", reboots, storage, partitions: 1, duplicates: 0.1, delays: 0.1 };
    assert.equal(runClean({ ...LOSSY, topology: "ring:5", instances: 4, faults, runs: 10 }).mean.coverage, 1);
  }
});

test("nodes that sleep decide too", () => {
  const scenario = { ...LOSSY, topology: "line:4", options: { period: "1min" }, instances: 2, runs: 2 };
  const faults = { events: [{ join: 0, at: "30min" }] };
  assert.ok(runClean({ ...scenario, faults, duration: "1h" }).mean.awakeShare < 0.5);
});
