import assert from "node:assert/strict";
import { test } from "node:test";
import { createNode } from "../../dist/host/index.js";
import { propertiesOf, run, runClean } from "../support/run.js";
import { ROUND_US, drain, nodeOf, sendTimeOf } from "./support.js";

const VALUE = new Uint8Array(8).fill(7);
const PROTOCOLS = ["rand-gossip", "det-gossip", "coordinator-gossip", "coordinator-consensus"];

test("the default round follows from the frame time and the nodes, and grows on a shared channel", () => {
  const roundUs = (settings) =>
    createNode({ protocol: "coordinator-consensus", id: 0, ...settings }).counter("roundUs");
  assert.equal(roundUs({ capacity: 10, frameUs: 100 }), 2000);
  assert.equal(roundUs({ capacity: 30, frameUs: 200 }), 12_000);
  assert.ok(roundUs({ capacity: 10, frameUs: 100, links: "lossy" }) > 10 * 2000);
  assert.equal(roundUs({ capacity: 10, links: "lossy", options: { round: "5ms" } }), 5000);
  assert.throws(() => roundUs({ capacity: 10, options: { round: "1h" } }), { code: "OverLimit" });
});

for (const protocol of PROTOCOLS) {
  test(`${protocol} is silent until it is given a value`, () => {
    assert.equal(nodeOf(protocol, 0, 16).nextDeadlineUs, Infinity);
  });

  test(`${protocol} runs with its defaults on complete:16 with two crashes, on paper and on ESP-NOW`, () => {
    const scenario = { protocol, topology: "complete:16", crashes: 2 };
    assert.equal(runClean({ ...scenario, runs: 10 }).mean.coverage, 1);
    assert.equal(runClean({ ...scenario, runs: 1, radio: "esp-now" }).mean.lateFrames, 0);
  });

  test(`${protocol} runs with its paper's constants, at a higher cost`, () => {
    const rumors = { deadline: 512 };
    const scenario = { protocol, topology: "complete:16", crashes: 2, rumors, runs: 1 };
    assert.ok(runClean({ ...scenario, options: { paper: true } }).mean.packets > 3 * runClean(scenario).mean.packets);
  });

  test(`${protocol} rejects a frame that is cut short or from a stranger, and changes only its count`, () => {
    const [sender, receiver] = [0, 1].map((id) => nodeOf(protocol, id, 16, { options: { paper: true } }));
    for (const node of [sender, receiver]) node.submit(protocol.endsWith("gossip") ? VALUE : Uint8Array.of(1), 0, 0);
    const frames = Array.from({ length: 90 }, (_, round) => drain(sender, sendTimeOf(round))).flat();
    // A snapshot is a header of 28 bytes, the count of rejected frames, the rest of the state, and a checksum.
    const state = () => receiver.snapshot().slice(32, -4);
    const before = state();
    assert.ok(frames.length > 10);
    for (const { bytes } of frames) {
      assert.equal(receiver.receive(0, bytes.slice(0, -1), 5 * ROUND_US), false);
      for (const stranger of [1, 16]) assert.equal(receiver.receive(stranger, bytes, 5 * ROUND_US), false);
    }
    assert.deepEqual(state(), before);
  });
}

test("rounds too short for their frames are reported as a broken assumption", () => {
  const result = run({ protocol: "coordinator-gossip", topology: "complete:8", options: { round: "40us" }, runs: 1 });
  assert.ok(result.mean.lateFrames > 0);
  assert.ok(propertiesOf(result).includes("synchrony"));
});

test("a frame that has not left when its round ends is late", () => {
  const node = nodeOf("coordinator-gossip", 0, 8, { options: { paper: true } });
  node.submit(VALUE, 0);
  node.poll(sendTimeOf(0));
  node.poll(sendTimeOf(1));
  assert.equal(node.counter("lateFrames"), 6);
});

test("a collaborator's frame that arrives rounds later is late", () => {
  const [a, b] = [0, 1].map((id) => nodeOf("det-gossip", id, 16));
  for (const node of [a, b]) node.submit(VALUE, 0);
  const [{ bytes }] = drain(a, sendTimeOf(0));
  for (const round of [0, 1]) {
    drain(b, sendTimeOf(round));
    b.receive(0, bytes, sendTimeOf(round));
  }
  assert.equal(b.counter("lateFrames"), 0);
  drain(b, sendTimeOf(2));
  b.receive(0, bytes, sendTimeOf(2));
  assert.equal(b.counter("lateFrames"), 1);
});

test("the guard absorbs clock drift, so rounds need not lengthen as in section 4.2", () => {
  const scenario = { protocol: "coordinator-consensus", topology: "complete:12", runs: 5 };
  const { mean } = runClean({ ...scenario, faults: { drift: "500ppm" } });
  assert.deepEqual([mean.lateFrames, mean.fallbackShare], [0, 0]);
  assert.ok(runClean({ ...scenario, faults: { drift: "5%" } }).mean.lateFrames > 0);
});

test("by default crashes land inside the rounds, and some cut a node's sends short", () => {
  const sentByVictims = [];
  const attach = (world) => world.observe({ crash: (node) => sentByVictims.push(world.traffic.packets[node]) });
  runClean({ protocol: "rand-gossip", topology: "complete:8", crashes: 4, runs: 10 }, { attach });
  assert.equal(sentByVictims.length, 40);
  assert.ok(sentByVictims.filter((sent) => sent > 0 && sent < 7).length >= 10);

  const rounds = new Set();
  const watch = (world) => world.observe({ crash: () => rounds.add(Math.floor(world.nowUs / ROUND_US / 10)) });
  const scenario = { protocol: "coordinator-gossip", topology: "complete:8", options: { round: "1ms" } };
  runClean({ ...scenario, crashes: 3, runs: 20 }, { attach: watch });
  assert.deepEqual([...rounds].sort(), [0, 1, 2, 3, 4, 5]);
});

test("the peak is the busiest round's packets", () => {
  const rumors = { count: 3, every: 2, deadline: 1 };
  const { mean } = runClean({ protocol: "rand-gossip", topology: "complete:8", rumors, runs: 1 });
  assert.deepEqual([mean.packets, mean.peakRoundPackets, mean.busyRounds], [3 * 56, 56, 5]);
});

/** det-gossip's first round goes to the node's neighbours in the overlay. */
function overlay(nodes, degree, sharedSeed) {
  return Array.from({ length: nodes }, (_, id) => {
    const node = nodeOf("det-gossip", id, nodes, { sharedSeed, options: { degree } });
    node.submit(VALUE, 0);
    return drain(node, sendTimeOf(0)).map(({ to }) => to);
  });
}

test("overlays are undirected, connected, shallow and nested, and follow the shared seed", () => {
  const [ring, sparse, other] = [overlay(23, 2, 5), overlay(23, 4, 5), overlay(23, 4, 6)];
  const reach = (graph, hops) =>
    hops === 0 ? [0] : [...new Set(reach(graph, hops - 1).flatMap((id) => [id, ...graph[id]]))];
  sparse.forEach((around, id) => {
    assert.ok(around.length <= 4 && around.every((peer) => sparse[peer].includes(id)));
    assert.ok(ring[id].length === 2 && ring[id].every((peer) => around.includes(peer)));
  });
  assert.equal(reach(ring, 11).length, 23);
  assert.equal(reach(sparse, 4).length, 23);
  assert.notDeepEqual(other, sparse);
});
