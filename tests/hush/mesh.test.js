// hush with its defaults: limits, networks, radios, and how it compares.
import assert from "node:assert/strict";
import { test } from "node:test";
import { propertiesOf, run, runClean } from "../support/run.js";
import { HOUR, LOSSY, MESH, MINUTE, airLog } from "./support.js";

function converges(scenario, options) {
  const result = runClean(scenario, options);
  assert.equal(result.mean.coverage, 1);
  return result;
}

test("the module fits 8 KiB, and the state for 100 nodes and 16 neighbours 2.5 KiB", () => {
  const { moduleBytes, stateBytes } = converges({ ...MESH, neighbours: 16, runs: 1 });
  assert.ok(moduleBytes <= 8192, `${moduleBytes} B of module`);
  assert.ok(stateBytes <= 2560, `${stateBytes} B of state`);
});

const SETTINGS = {
  "100 nodes, of which 4 crash": { ...MESH, crashes: 4 },
  "100 nodes, of which 44 crash": { ...MESH, crashes: 44 },
  "a line of 30 at 30% loss": { topology: "line:30", loss: 0.3 },
  "a star of 40": { topology: "star:40" },
  "a clique of 64": { topology: "complete:64", runs: 1 },
  "loss in bursts": { topology: "grid:5x5", loss: 0.4, lossBurst: "1s" },
  "802.15.4": { topology: "spatial:40:120", radio: "802.15.4" },
  "LoRa at SF7": { topology: "spatial:20:50", radio: "lora-sf7" },
  "LoRa at SF12": { topology: "spatial:20:50", radio: "lora-sf12" },
  "ids of two bytes, and a summary in many windows": { topology: "grid:4x4", capacity: 3000, loss: 0.3 },
  "late joiners": { topology: "grid:5x5", faults: { lateJoiners: 10, until: "1h" } },
  "partitions that heal": { topology: "grid:5x5", faults: { partitions: 3, until: "30s" } },
  "links that are one-way for a while": { topology: "line:8", faults: { oneWayLinks: 6, until: "30s" } },
};

for (const [name, setting] of Object.entries(SETTINGS)) {
  test(`it converges and falls silent with ${name}`, () => void converges({ ...LOSSY, ...setting }));
}

test("it converges across a bridge that delivers one frame in five, one way", () => {
  const topology = { nodes: 12, links: [], oneWay: [[5, 6, 0.2]] };
  for (let node = 1; node < 12; node++) topology.links.push([node - 1, node]);
  converges({ ...LOSSY, topology, runs: 20 });
});

test("it finds the other end of a bridge that delivers one frame in five, both ways", () => {
  const topology = { nodes: 6, links: [0, 1, 2, 3, 4].map((node) => [node, node + 1, node === 2 ? 0.2 : 1]) };
  assert.ok(run({ ...LOSSY, topology, runs: 300 }).failedRuns <= 1);
});

test("lasting one-way links cost a bounded number of frames", () => {
  const topology = { nodes: 6, links: [], oneWay: [0, 1, 2, 3].map((node) => [node, 5]) };
  for (let node = 1; node < 6; node++) topology.links.push([node - 1, node]);
  assert.ok(converges({ ...LOSSY, topology, runs: 20 }).spread.packets.max < 200);
});

test("a partition that outlasts the retries needs a beacon, or the next change", () => {
  const split = { ...LOSSY, topology: "line:4", faults: { events: [{ partition: [0, 1], at: "10s", for: "10min" }] } };
  const publishes = [{ at: "20s", node: 0 }];
  const { violations } = run({ ...split, workload: { publishes } });
  assert.match(violations[0].detail, /a beacon mends that/);
  converges({ ...split, workload: { publishes }, options: { beacon: "1min" } });
  converges({ ...split, workload: { publishes: [...publishes, { at: "1h", node: 3 }] } });
});

test("groups that start apart meet while they greet, and later only with a beacon or the next change", () => {
  const apartFor = (time) => ({ ...LOSSY, topology: "line:4", faults: { events: [{ partition: [0, 1], for: time }] } });
  converges(apartFor("1min"));
  const apart = { ...apartFor("10min"), loss: 0 };
  assert.deepEqual(propertiesOf(run(apart)), ["convergence"]);
  converges({ ...apart, options: { beacon: "1min" } });
  converges({ ...apart, workload: { publishes: [{ at: "1h", node: 3 }] } });
});

test("it takes a third of mo's airtime, half as much again as flood's, and falls silent before mo", () => {
  const hush = converges(MESH).mean;
  const mo = ["200ms", "400ms", "3s"].map((tau) => runClean({ ...MESH, protocol: "mo", tau, runs: 1 }).mean);
  const flood = runClean({ ...MESH, protocol: "flood" }).mean;
  assert.ok(mo.every(({ airtimeUs }) => hush.airtimeUs <= airtimeUs / 3));
  assert.ok(mo.every(({ quiescenceUs }) => hush.quiescenceUs <= quiescenceUs));
  assert.ok(hush.airtimeUs <= 1.5 * flood.airtimeUs);
  assert.ok(flood.coverage > 0.9 && flood.coverage < 1);
});

test("over a day with a change an hour it takes less airtime than trickle, and none in between", () => {
  const day = { ...MESH, duration: "1d", workload: { changeEvery: "1h" }, runs: 1 };
  const { timesUs, attach } = airLog();
  const hush = converges(day, { attach }).mean;
  assert.ok(hush.airtimeUs < run({ ...day, protocol: "trickle" }).mean.airtimeUs);
  assert.equal(new Set(timesUs.map((us) => Math.floor(us / HOUR))).size, 24);
  assert.ok(timesUs.every((us) => us % HOUR < MINUTE));
  assert.ok(hush.convergenceUs < MINUTE, "convergence is measured from each publish");
});

test("two nodes with one id are reported, and the rest converge and fall silent", () => {
  for (const twin of [1, 8]) {
    const faults = { events: [{ twin, of: 0 }] };
    const result = run({ ...LOSSY, topology: "grid:3x3", faults, workload: { reportEvery: "1min", until: "5min" } });
    assert.deepEqual(propertiesOf(result), []);
    assert.ok(result.spread.idConflicts.min > 0);
  }
});

test("versions and the log may wrap", () => {
  const workload = { reportEvery: "1s", spread: "1s", until: "40s" };
  converges({ ...LOSSY, topology: "grid:3x3", workload, faults: { counterWrap: 30, delays: 0.2, maxDelay: "5s" } });
});

test("a workload that cannot run is refused with its field", () => {
  const refusal = (fields) => () => run({ ...LOSSY, topology: "line:3", ...fields });
  assert.throws(refusal({ protocol: "mo", workload: { onBoot: true } }), /does not take new values/);
  assert.throws(refusal({ workload: { reportEvery: "1s" } }), /needs an end/);
  assert.throws(refusal({ workload: { changeEvery: "1ms", until: "1d" } }), /more than 5,000,000 publishes/);
  assert.throws(refusal({ workload: { publishes: [{ at: "1s", node: 7 }] } }), /there is no node "7"/);
});
