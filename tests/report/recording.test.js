import assert from "node:assert/strict";
import { test } from "node:test";
import { floorsOf, layOut } from "../../dist/host/report/layout.js";
import { shareColour, stateOf } from "../../dist/host/report/replay.js";
import { runOnce } from "../../dist/host/sim/run.js";
import { planOf } from "../support/run.js";
import { SLEEPING, record } from "./support.js";

const LOSSY = { topology: "grid:4x4", radio: "esp-now", loss: 0.4 };
const SCENARIOS = {
  be: { topology: "grid:4x4", crashes: 3 },
  mo: { topology: "ring:9", radio: "802.15.4" },
  flood: LOSSY,
  hush: { ...LOSSY, workload: { reportEvery: "20s" }, faults: { reboots: 2, until: "30s" }, duration: "70s" },
  raft: { topology: "complete:5", radio: "esp-now", crashes: 2 },
  vote: { topology: "grid:3x3", radio: "esp-now", instances: 3 },
  "rand-gossip": { topology: "complete:12", crashes: 2, rumors: { count: 3, destinations: 4 } },
  "coordinator-consensus": { topology: "complete:9", crashes: 1 },
};

for (const [protocol, scenario] of Object.entries(SCENARIOS)) {
  test(`the replay of ${protocol} is the run that was counted, and ends at the checker's coverage`, () => {
    const { plan, run, moments, coverage } = record({ protocol, ...scenario });
    assert.deepEqual(run.totals, runOnce(plan, 1).totals);
    assert.equal(moments.at(-1).packets, run.totals.packets);
    assert.ok(Math.abs(moments.at(-1).coverage - run.totals.coverage) < 1e-9, `${moments.at(-1).coverage}`);
    assert.ok(moments[0].coverage < 0.5);
    assert.ok(moments.every(({ timeUs }, index) => index === 0 || timeUs > moments[index - 1].timeUs));
    assert.ok(coverage.every(({ x, y }, index) => y <= 1 && (index === 0 || x >= coverage[index - 1].x)));
  });
}

test("a replay shows nodes asleep between periods, and down from their crash on", () => {
  const { moments, cellsAt, crashesUs } = record(SLEEPING);
  const statesAt = (seconds) => cellsAt(moments.findIndex(({ timeUs }) => timeUs >= seconds * 1e6)).map(stateOf);
  assert.deepEqual(statesAt(0), Array(12).fill("awake"));
  assert.deepEqual(statesAt(45), Array(12).fill("asleep"));
  assert.deepEqual(statesAt(100), ["down", ...Array(10).fill("asleep"), "down"]);
  assert.deepEqual(crashesUs, [90e6, 90e6]);
});

test("a second of spreading keeps most of the moments in a month of silence", () => {
  const { moments } = record({ protocol: "hush", topology: "grid:5x5", radio: "esp-now", duration: "30d" });
  assert.ok(moments.length <= 242);
  assert.ok(moments.filter(({ coverage }) => coverage < 1).length > moments.length / 2);
});

test("a network without positions is laid out by its links", () => {
  const { topology } = planOf({ topology: "grid:6x6" });
  const places = layOut({ ...topology, positions: undefined });
  const gap = (a, b) => Math.hypot(places[a][0] - places[b][0], places[a][1] - places[b][1]);
  const gaps = topology.neighbours.flatMap((around, node) => around.map((other) => gap(node, other)));
  assert.ok(Math.max(...gaps) < 1.5 * Math.min(...gaps));
  assert.ok(gap(0, 35) > 5 * Math.max(...gaps));
});

test("the floors of a building do not hide each other, and terrain has none", () => {
  const { topology } = planOf({ topology: "examples/building.csv", range: 11 });
  assert.equal(floorsOf(topology).length, 4);
  assert.equal(new Set(layOut(topology).map(String)).size, topology.labels.length);
  assert.deepEqual(floorsOf({ positions: topology.positions.map(([x, y], node) => [x, y, node]) }), []);
});

test("the map's scale gets darker all the way, so it reads without colour", () => {
  const grey = (share) =>
    [0.2126, 0.7152, 0.0722].reduce(
      (sum, weight, channel) => sum + weight * parseInt(shareColour(share).substr(1 + 2 * channel, 2), 16),
      0,
    );
  for (let tenth = 0; tenth < 10; tenth++) assert.ok(grey(tenth / 10) - grey((tenth + 1) / 10) > 10);
});
