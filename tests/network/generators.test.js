import assert from "node:assert/strict";
import { test } from "node:test";
import { distanceM } from "../../dist/host/network/geometry.js";
import { toInline } from "../../dist/host/network/inline.js";
import { partsOf } from "../../dist/host/network/parts.js";
import { arcsOf, load } from "./support.js";

const degreesOf = ({ neighbours }) => neighbours.map((ids) => ids.length);
const pairsOf = ({ positions, neighbours }, linked) =>
  positions.flatMap((point, a) =>
    positions.flatMap((other, b) => (a < b && neighbours[a].includes(b) === linked ? distanceM(point, other) : [])),
  );

test("every generator gives a connected network of the size asked for, with a place for each node", () => {
  const sizes = {
    ...{ "spatial:60:59": [60, 59], "spatial:40:120": [40, 120], "spatial:6:15": [6, 15], "spatial:1:0": [1, 0] },
    ...{ "disk:200:2": [200, 200], "disk:50:6.4": [50, 160], "disk:9:8": [9, 36], "grid:5x4": [20, 31] },
    ...{
      "line:1": [1, 0],
      "line:7": [7, 6],
      "ring:2": [2, 1],
      "ring:9": [9, 9],
      "star:5": [5, 4],
      "complete:6": [6, 15],
    },
  };
  for (const [spec, size] of Object.entries(sizes)) {
    const topology = load(spec, { force: true });
    assert.deepEqual([topology.labels.length, arcsOf(topology).length / 2], size, spec);
    assert.equal(partsOf(topology).length, 1, spec);
    assert.equal(new Set(topology.positions.map(String)).size, size[0], spec);
  }
  assert.deepEqual(degreesOf(load("star:4")), [3, 1, 1, 1]);
  assert.deepEqual(load("grid:3x2").neighbours[1], [0, 2, 4]);
});

test("topologySeed picks the network, and the run's seed does not", () => {
  const first = load("spatial:30:60", { topologySeed: 5 });
  assert.notDeepEqual(load("spatial:30:60", { topologySeed: 6 }).links, first.links);
  assert.deepEqual(load("spatial:30:60", { topologySeed: 5, seed: 9 }), first);
});

test("a spatial network has a random graph's degrees and short links", () => {
  const topology = load("spatial:100:300");
  const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
  // Degrees in G(100, 300) have a variance of about 5.5.
  const variance = mean(degreesOf(topology).map((degree) => (degree - 6) ** 2));
  assert.ok(variance > 4 && variance < 7.5, `variance ${variance}`);
  assert.ok(mean(pairsOf(topology, true)) < mean(pairsOf(topology, false)) / 3);
});

test("a dense disk network links exactly the pairs within one range", () => {
  const topology = load("disk:60:16");
  assert.ok(Math.max(...pairsOf(topology, true)) <= Math.min(...pairsOf(topology, false)));
});

test("a bad spec is refused with what would be right", () => {
  for (const [spec, message] of [
    ["gird:3x3", /Did you mean "grid"/],
    ["grid:3", /expected grid:WxH/],
    ["line:0", /has no nodes/],
    ["spatial:10:5", /has 5 links.* 9 to 45/],
    ["disk:10:10", /has 50 links.* 9 to 45/],
  ]) {
    assert.throws(() => load(spec), { name: "InputError", message });
  }
  assert.throws(() => load("grid:3x3", { range: 5 }), /range: applies to positions/);
});

test("an inline network has labels, ratios and one-way links, and is written back as it was", () => {
  const topology = load({
    nodes: ["gw", "a", 7],
    links: [
      ["gw", "a"],
      ["a", 7, "50%"],
    ],
    oneWay: [
      [7, "gw", 0.2],
      ["gw", "a", 0.9],
    ],
  });
  assert.deepEqual(arcsOf(topology), ["gw>a 0.9", "a>gw", "a>7 0.5", "7>gw 0.2", "7>a 0.5"]);
  assert.deepEqual(topology.neighbours, [[1], [0, 2], [1]]);
  assert.deepEqual(load(toInline(topology)).links, topology.links);
  assert.deepEqual(
    arcsOf(
      load(
        {
          nodes: 2,
          positions: [
            [0, 0],
            [3, 4],
          ],
        },
        { range: "5m" },
      ),
    ),
    ["0>1", "1>0"],
  );
  assert.throws(() => load({ nodes: 2, links: [[0, 2]] }), /names "2", which is not in nodes/);
  assert.throws(() => load({ nodes: ["a", "a"] }), /"a" is listed twice/);
});
