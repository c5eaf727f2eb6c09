// Gilbert and Kowalski, "Distributed Agreement with Optimal Communication Complexity".
import assert from "node:assert/strict";
import { test } from "node:test";
import { runClean } from "../support/run.js";
import { SPLIT, crashSenders, drain, nodeOf, sendTimeOf } from "./support.js";

const consensus = { protocol: "coordinator-consensus", topology: "complete:9" };
const gossip = { protocol: "coordinator-gossip", topology: "complete:9" };

const [CALL, ANSWER, FALLBACK] = [0x1a, 0x1b, 0x1d];
const NO_VALUE = 2;
/** With the default constants, the first round of each sweep. */
const [ELECT, ADOPT, DECIDE] = [5, 22, 39];
const [COLLECT, RUMORS, DONE, END] = [2, 19, 36, 53];

/** A node of 64 that is no coordinator. */
function follower(protocol, value) {
  const node = nodeOf(protocol, 0, 64, { valueBytes: 1, options: { coordinators: 1 } });
  node.submit(Uint8Array.of(value), 0);
  assert.deepEqual(drain(node, sendTimeOf(0)), []);
  const hear = (from, kind, round, ...body) =>
    assert.ok(node.receive(from, Uint8Array.of(kind, round, 0, ...body), sendTimeOf(round)));
  const sent = (round) => drain(node, sendTimeOf(round)).map(({ bytes }) => [...bytes]);
  return { node, hear, sent };
}

for (const scenario of [consensus, gossip]) {
  const { protocol } = scenario;

  test(`${protocol} holds with as many crashes as it tolerates`, () => {
    for (const nodes of [1, 2, 3, 8, 33]) {
      const crashes = Math.ceil(nodes / 2) - 1;
      assert.equal(runClean({ protocol, topology: `complete:${nodes}`, crashes, runs: 10 }).mean.coverage, 1);
    }
  });

  test(`${protocol} holds when coordinators are crashed as they send`, () => {
    const { mean } = runClean({ ...scenario, mtu: 32, runs: 60 }, { attach: crashSenders(0.04) });
    assert.ok(mean.fallbackShare > 0 && mean.fallbackShare < 1);
  });

  test(`${protocol} falls back when nobody becomes a coordinator`, () => {
    const { mean } = runClean({ ...scenario, options: { coordinators: 1 }, crashes: 2, runs: 30 });
    assert.ok(mean.fallbackShare > 0.2 && mean.fallbackShare < 0.7);
  });

  test(`${protocol} sends under a fifth of an all-to-all round at 128 nodes`, () => {
    assert.ok(runClean({ protocol, topology: "complete:128", runs: 2 }).mean.packets < (128 * 127) / 5);
  });
}

test("Theorem 3.1: a split committee does not split the decision", () => {
  runClean({ ...consensus, options: SPLIT, crashes: 2, runs: 60 });
});

test("Theorem 4.2: consensus holds however timing fails", () => {
  const timings = [{ delays: 0.2 }, { drift: "1%" }, { lateJoiners: 3 }, { partitions: 2 }];
  for (const timing of timings) {
    const faults = { ...timing, maxDelay: "3ms", until: "60ms" };
    const { mean } = runClean({ ...consensus, options: { ...SPLIT, round: "1ms" }, faults, crashes: 2, runs: 20 });
    assert.ok(mean.lateFrames > 0 && mean.fallbackShare > 0, JSON.stringify(timing));
  }
});

test("a node that proposes nothing still learns the decision", () => {
  const inputs = [null, 0, 1, 0, 1, 0, 1, 0, 1];
  for (const coordinators of [1, 4]) runClean({ ...consensus, inputs, options: { coordinators }, runs: 10 });
});

test("a node called with both values answers neither, until the next sweep", () => {
  const { hear, sent } = follower(consensus.protocol, 0);
  hear(1, CALL, ELECT, 0);
  hear(2, CALL, ELECT, 1);
  assert.deepEqual(sent(ELECT + 1), []);
  hear(2, CALL, ADOPT, 1);
  assert.deepEqual(sent(ADOPT + 1), [[ANSWER, ADOPT + 1, 0]]);
});

test("a node that aborts step 4 asks with the value that it answered, not its own", () => {
  const { hear, sent } = follower(consensus.protocol, 0);
  hear(1, CALL, ADOPT, 1);
  sent(ADOPT + 1);
  hear(2, FALLBACK, ADOPT + 2, NO_VALUE);
  assert.deepEqual(sent(ADOPT + 2), Array(63).fill([FALLBACK, ADOPT + 2, 0, 1]));
});

test("a node that has decided answers no call of step 5, but still asks when another does", () => {
  const { node, hear, sent } = follower(consensus.protocol, 0);
  hear(1, CALL, DECIDE, 1);
  assert.deepEqual([...sent(DECIDE + 1), ...sent(99)], []);
  assert.deepEqual([node.read(0).value[0], node.nextDeadlineUs], [1, Infinity]);
  hear(2, FALLBACK, 99, NO_VALUE);
  assert.deepEqual(
    sent(99).map((bytes) => bytes[3]),
    Array(63).fill(1),
  );
});

test("a decision counts however late it comes", () => {
  const { node } = follower(consensus.protocol, 0);
  node.receive(1, Uint8Array.of(CALL, DECIDE, 0, 1), sendTimeOf(DECIDE + 5));
  assert.deepEqual([node.read(0).value[0], node.counter("lateFrames")], [1, 1]);
});

const NO_GROUP = [0xff, 0xff];

test("gossip takes the union of coordinators' different sets, and answers only Collect", () => {
  const { node, hear, sent } = follower(gossip.protocol, 9);
  hear(1, CALL, COLLECT, ...NO_GROUP);
  assert.deepEqual(sent(COLLECT + 1), [[ANSWER, COLLECT + 1, 0, ...NO_GROUP, 0, 0, 9]]);
  hear(1, CALL, RUMORS, ...NO_GROUP, 5, 0, 55);
  hear(2, CALL, RUMORS, ...NO_GROUP, 6, 0, 66);
  assert.deepEqual([node.read(5).value[0], node.read(6).value[0], sent(RUMORS + 1)], [55, 66, []]);
  hear(2, CALL, DONE, ...NO_GROUP);
  assert.deepEqual([sent(END), node.nextDeadlineUs], [[], Infinity]);
});

test("a node that misses DONE pushes its rumor to all", () => {
  const { sent } = follower(gossip.protocol, 9);
  assert.deepEqual(sent(END), Array(63).fill([FALLBACK, END, 0, ...NO_GROUP, 0, 0, 9]));
});
