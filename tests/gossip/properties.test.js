import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { planOf, runClean } from "../support/run.js";

const SEEDED = { seed: 1, numRuns: 60 };

const size = fc.integer({ min: 4, max: 40 });
const topologies = fc.oneof(
  fc.tuple(fc.constantFrom("line", "ring", "star"), size).map(([kind, nodes]) => `${kind}:${nodes}`),
  fc.integer({ min: 4, max: 12 }).map((nodes) => `complete:${nodes}`),
  fc.integer({ min: 2, max: 7 }).map((width) => `grid:${width}x3`),
  fc.integer({ min: 8, max: 40 }).map((nodes) => `spatial:${nodes}:${3 * nodes}`),
);

const scenarios = (protocol, more = {}) =>
  fc.record({
    protocol: fc.constant(protocol),
    topology: topologies,
    topologySeed: fc.nat(1000),
    tau: fc.constantFrom("0", "100us", "3ms", "1s"),
    rate: fc.constantFrom("10kbps", "1Mbps"),
    crashes: fc.constantFrom(0, 0, 1, 3),
    seed: fc.nat(),
    runs: fc.constant(1),
    ...more,
  });

/** Delivers frames after random delays, in any order, and lets a node send only now and then, so that OKs queue up. */
function reorder(world) {
  const random = world.random("reorder");
  const freeAtUs = new Float64Array(world.size);
  world.medium = {
    ready: (node) => freeAtUs[node] <= world.nowUs,
    send(from, to, frame) {
      freeAtUs[from] = world.nowUs + 1 + random.below(500);
      world.timers.at(freeAtUs[from], () => world.service(from));
      world.timers.at(world.nowUs + random.below(5000), () => {
        world.deliver(from, to, frame);
        world.frames.release(frame);
      });
    },
  };
}

/** Fails if a rumor crosses a link twice in one direction. */
function forbidRepeats(world) {
  const crossed = new Set();
  const stride = 2 + world.configs[0].valueBytes;
  world.observe({
    send(from, to, frame) {
      const bytes = world.instance.dataOf(frame);
      for (let at = 1; at < bytes.length; at += stride) {
        const crossing = `${from}>${to}:${bytes[at]}`;
        assert.ok(!crossed.has(crossing), `${crossing} crossed twice`);
        crossed.add(crossing);
      }
    },
  });
}

for (const protocol of ["be", "mo"]) {
  test(`${protocol} keeps the paper's bounds on rumors and messages`, () => {
    const property = fc.property(scenarios(protocol), (scenario) => {
      const { mean, nodes } = runClean(scenario, { attach: forbidRepeats });
      const n = nodes.length;
      const links = nodes.reduce((sum, node) => sum + node.neighbours, 0) / 2;
      assert.ok(mean.rumors <= 2 * n * links - n);
      assert.ok(mean.packets <= (protocol === "be" ? mean.rumors : 2 * (2 * n * links - n)));
      // With crashes MO falls below the lower bound, since it writes to a dead neighbour only once.
      if (scenario.crashes === 0) assert.ok(mean.rumors >= n * links);
    });
    fc.assert(property, SEEDED);
  });

  test(`${protocol} agrees through reordering, a busy radio, crashes and small MTUs`, () => {
    const sizes = { valueBytes: fc.constantFrom(1, 8, 13), mtu: fc.constantFrom(16, 31, 250) };
    const property = fc.property(scenarios(protocol, sizes), (scenario) => {
      const attach = (world) => (reorder(world), forbidRepeats(world));
      assert.equal(runClean(scenario, { attach }).mean.coverage, 1);
    });
    fc.assert(property, SEEDED);
  });
}

const stateBytes = (protocol, capacity, neighbours) =>
  planOf({ protocol, topology: "line:2", capacity, neighbours }).stateBytes[0];

test("mo fits 4 KiB of code, and 1,200 B of state at 100 nodes and 16 neighbours", () => {
  assert.ok(planOf({ protocol: "mo", topology: "line:2" }).moduleBytes.length <= 4096);
  assert.ok(stateBytes("mo", 100, 16) <= 1200);
});

test("a neighbour costs mo the same at any capacity, and be one bit a rumor more", () => {
  const costOf32 = (protocol, capacity) => stateBytes(protocol, capacity, 64) - stateBytes(protocol, capacity, 32);
  assert.equal(costOf32("mo", 4096), costOf32("mo", 128));
  assert.equal(costOf32("be", 4096) - costOf32("be", 128), (32 * (4096 - 128)) / 8);
});
