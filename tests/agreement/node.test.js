// Single nodes, driven by hand.
import assert from "node:assert/strict";
import { test } from "node:test";
import { BROADCAST, createNode } from "../../dist/host/index.js";

const SKIP = 16;
const ASK = 32;
const DECIDED = 64;

const vote = (round, phase, value, flags = 0) => Uint8Array.of(0x10, value | (phase << 2) | flags, round, 0);
const benOr = (options) => createNode({ protocol: "ben-or", id: 0, capacity: 3, seed: 1, ...options });
const raft = (options) => createNode({ protocol: "raft", id: 0, capacity: 3, valueBytes: 1, seed: 1, ...options });

function drain(node) {
  const frames = [];
  while (node.nextDeadlineUs === 0) frames.push(node.poll(0));
  return frames.map(({ to, bytes }) => [to, bytes]);
}

test("a module refuses a fault bound that it cannot meet", () => {
  for (const protocol of ["ben-or", "ben-or-common", "condition", "condition-fast", "raft"]) {
    const faultBound = protocol === "condition-fast" ? 2 : 4;
    assert.throws(() => createNode({ protocol, id: 0, capacity: 8, faultBound }), { code: "BadFaultBound" });
    assert.ok(createNode({ protocol, id: 0, capacity: 9, faultBound }).stateBytes < 200);
  }
});

test("a binary protocol takes one proposal, 0 or 1", () => {
  const node = benOr();
  for (const value of [[], [2], [1, 0]])
    assert.throws(() => node.submit(Uint8Array.from(value), 0), { code: "BadValue" });
  node.submit(Uint8Array.of(1), 0);
  assert.throws(() => node.submit(Uint8Array.of(1), 0), { code: "AlreadySubmitted" });
});

test("a vote is persisted before it is sent, and sent again unchanged after a reboot", () => {
  const node = benOr();
  node.submit(Uint8Array.of(1), 0);
  assert.ok(node.mustPersist);
  const rebooted = benOr({ seed: 2 });
  rebooted.restore(node.snapshot(), 0);
  assert.throws(() => rebooted.submit(Uint8Array.of(0), 0), { code: "AlreadySubmitted" });
  assert.deepEqual(drain(rebooted), [[BROADCAST, vote(1, 0, 1, SKIP | ASK)]]);
  rebooted.receive(1, vote(1, 0, 1), 0);
  assert.ok(rebooted.mustPersist);
});

test("a node that has lost its state never votes, but learns", () => {
  const node = benOr({ restarted: true });
  node.submit(Uint8Array.of(0), 0);
  node.receive(1, vote(9, 0, 1, SKIP | ASK), 0);
  assert.deepEqual(drain(node), [[BROADCAST, vote(0, 0, 0, ASK)]]);
  assert.equal(node.counter("abstains"), 1);
  node.receive(2, vote(0, 0, 1, DECIDED), 0);
  assert.deepEqual(node.takeChanges(), [{ origin: 0, value: Uint8Array.of(1), tag: 0 }]);
});

test("a repeated vote counts once", () => {
  const node = benOr({ capacity: 5, faultBound: 2 });
  node.submit(Uint8Array.of(1), 0);
  for (let repeat = 0; repeat < 3; repeat++) node.receive(1, vote(1, 0, 1), 0);
  assert.deepEqual(drain(node), [[BROADCAST, vote(1, 0, 1)]]);
});

test("a vote within the window waits, and one beyond it is repeated", () => {
  const node = benOr({ capacity: 5, faultBound: 2 });
  node.submit(Uint8Array.of(0), 0);
  drain(node);
  node.receive(1, vote(4, 1, 1), 0);
  assert.deepEqual(drain(node), []);
  node.receive(1, vote(5, 0, 1), 0);
  assert.deepEqual(drain(node), [[BROADCAST, vote(5, 0, 1, SKIP)]]);
});

test("raft grants one vote a term, across a reboot, and none once it has lost its state", () => {
  const requestVote = (candidate) => Uint8Array.of(0x12, 1, 1, 0, 0, 0, candidate, 0);
  const votesFor = (node) => drain(node).map(([, bytes]) => bytes[6]);
  const node = raft();
  node.receive(1, requestVote(1), 0);
  assert.ok(node.mustPersist);
  const rebooted = raft();
  rebooted.restore(node.snapshot(), 0);
  rebooted.receive(2, requestVote(2), 0);
  assert.deepEqual(votesFor(rebooted), [1]);
  const wiped = raft({ restarted: true });
  wiped.receive(2, requestVote(2), 0);
  assert.deepEqual(votesFor(wiped), [0xff]);
  assert.equal(wiped.counter("abstains"), 1);
});

test("a malformed frame, or one from a stranger, is counted and changes nothing else", () => {
  const cases = [
    [benOr, vote(1, 0, 1), [vote(1, 2, 1), vote(1, 0, 2), vote(1, 1, 3), vote(1, 1, 2, DECIDED), [0x10, 1, 0, 9]]],
    [
      raft,
      [0x13, 1, 1, 0, 1, 0, 1, 0, 7],
      [
        [0x13, 1, 0, 0, 0, 0, 1, 0, 7],
        [0x16, 1, 1, 0, 1, 0, 1, 0],
      ],
    ],
  ];
  for (const [create, good, bad] of cases) {
    const node = create();
    // The state follows a header of 28 bytes, and opens with the count of rejections.
    const state = () => node.snapshot().slice(32, -4);
    const before = state();
    const frames = [...bad, [], good.slice(0, -1), [...good, 0], [good[0] + 0x10, ...good.slice(1)]];
    for (const frame of frames) assert.equal(node.receive(1, Uint8Array.from(frame), 0), false, String(frame));
    for (const stranger of [0, 3]) assert.equal(node.receive(stranger, Uint8Array.from(good), 0), false);
    assert.deepEqual([state(), node.counter("rejectedFrames")], [before, frames.length + 2]);
    assert.equal(node.receive(1, Uint8Array.from(good), 0), true);
  }
});
