// hush, flood and trickle, driven by hand.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Bench, HOUR, MINUTE, SECOND } from "./support.js";

/** Nodes that have published 1, and gone silent. */
function settled(count, settings) {
  const bench = new Bench(count, settings);
  bench.nodes.forEach(({ id }) => bench.publish(id, 1));
  bench.run();
  return bench;
}

test("on a perfect channel a change costs one frame a node", () => {
  const bench = settled(5);
  bench.publish(2, 7);
  assert.equal(bench.run(), 5);
  assert.deepEqual(bench.held(2), [7, 7, 7, 7, 7]);
});

test("a frame has the documented layout", () => {
  const bench = settled(2);
  bench.publish(1, 0xab);
  const { bytes } = bench.nodes[1].poll(bench.nodes[1].nextDeadlineUs);
  assert.deepEqual([...bytes.subarray(0, 4)], [0x10, 255, 0, 0]);
  assert.deepEqual([...bytes.subarray(8)], [1, 2, 0xab, 0, 0, 0, 0, 0, 0, 0]);
});

test("a lost value is sent again from the log, unasked", () => {
  const bench = settled(2);
  bench.hears = () => false;
  bench.publish(0, 2);
  bench.run(SECOND);
  bench.hears = (to) => to === 1;
  bench.run();
  assert.deepEqual(bench.held(0), [2, 2]);
});

test("a node gives up on a silent neighbour after its retries, calls it briefly later, and resumes once it is heard", () => {
  const bench = settled(3, { options: { retries: 20 } });
  const sentBy = (id, action) => {
    const before = bench.frames.length;
    action();
    bench.run();
    return bench.frames.slice(before).filter(({ from }) => from === id).length;
  };
  bench.hears = (to, from) => to !== 2 && from !== 2;
  assert.equal(
    sentBy(1, () => bench.publish(0, 2)),
    20,
  );
  assert.equal(bench.nodes[1].counter("giveUps"), 1);
  assert.equal(
    sentBy(1, () => bench.publish(0, 3)),
    5,
  );
  bench.hears = () => true;
  sentBy(2, () => bench.publish(2, 4));
  assert.deepEqual([...bench.held(0), ...bench.held(2)], [3, 3, 3, 4, 4, 4]);
});

test("gaps that a plain summary cannot show are found", () => {
  const bench = settled(2, { options: { retries: 8 } });
  bench.hears = () => false;
  // Twelve versions on: the same mark, and further than the log goes back.
  for (let number = 2; number <= 13; number++) bench.publish(0, number);
  bench.run();
  bench.hears = () => true;
  bench.publish(1, 2);
  bench.run();
  assert.deepEqual(bench.held(0), [13, 13]);
});

test("beacons bring every value to a node that cannot be heard", () => {
  const bench = settled(4, { options: {} });
  for (const id of [0, 1, 2]) {
    bench.start(id, { options: { beacon: "1min" } });
    bench.publish(id, 5);
  }
  bench.hears = (to, from) => to !== 3 && from !== 3;
  bench.run(MINUTE);
  bench.hears = (_to, from) => from !== 3;
  bench.run(10 * MINUTE);
  assert.deepEqual([bench.held(0)[3], bench.held(1)[3], bench.held(2)[3]], [5, 5, 5]);
});

test("a node that lost its state gets its old value back, and reports a new one once", () => {
  const bench = settled(2);
  bench.start(0, { restarted: true });
  bench.run();
  assert.deepEqual(bench.held(0), [1, 1]);

  const node = bench.start(0, { restarted: true });
  bench.publish(0, 0);
  const changes = node.takeChanges();
  bench.run();
  assert.deepEqual(bench.held(0), [0, 0]);
  assert.equal([...changes, ...node.takeChanges()].filter(({ origin }) => origin === 0).length, 1);
  assert.equal(node.counter("idConflicts"), 0);
});

test("a node that restarts out of range is heard at its next publish", () => {
  const bench = settled(2);
  bench.hears = () => false;
  bench.start(0, { restarted: true });
  bench.publish(0, 2);
  bench.run();
  bench.hears = () => true;
  bench.publish(0, 3);
  bench.run();
  assert.deepEqual(bench.held(0), [3, 3]);
});

test("a restarted node that hears nobody still sends its value", () => {
  const bench = new Bench(2, { restarted: true });
  bench.hears = (to) => to === 1;
  bench.publish(0, 2);
  bench.run();
  assert.deepEqual(bench.held(0), [2, 2]);
});

test("flash is written once in 256 publishes", () => {
  const bench = new Bench(1);
  const writes = [];
  for (let number = 1; number <= 600; number++) {
    bench.publish(0, number);
    if (bench.nodes[0].mustPersist && bench.nodes[0].snapshot()) writes.push(number);
  }
  assert.deepEqual(writes, [1, 256, 512]);
});

test("a snapshot taken before the value had a version asks to be replaced", () => {
  const bench = new Bench(1, { restarted: true });
  bench.publish(0, 1);
  const snapshot = bench.nodes[0].snapshot();
  bench.start(0).restore(snapshot, 0);
  assert.ok(bench.nodes[0].mustPersist);
});

for (const protocol of ["hush", "flood", "trickle"]) {
  test(`${protocol} refuses a frame that is cut short, of another version or of an impossible origin`, () => {
    const bench = new Bench(2, { protocol });
    bench.hears = () => false;
    bench.publish(0, 1);
    bench.run(SECOND);
    const { bytes } = bench.frames.find(({ from }) => from === 0);
    const bad = [bytes.subarray(0, 0), bytes.subarray(0, -1), bytes.with(0, 0x20), bytes.with(-10, 2)];
    for (const frame of bad) assert.equal(bench.nodes[1].receive(0, frame, bench.nowUs), false);
    assert.deepEqual([bench.nodes[1].counter("rejectedFrames"), bench.held(0)[1]], [bad.length, undefined]);
    assert.ok(bench.nodes[1].receive(0, bytes, bench.nowUs));
    assert.deepEqual(bench.held(0), [1, 1]);
  });
}

test("flood repeats each value once a node, and batches those that wait together", () => {
  const bench = new Bench(4, { protocol: "flood" });
  bench.publish(0, 1);
  assert.equal(bench.run(), 4);
  bench.nodes.forEach(({ id }) => bench.publish(id, 2));
  assert.ok(bench.run() < 4 * 4);
  assert.deepEqual(bench.held(3), [2, 2, 2, 2]);
});

test("trickle doubles its interval up to the limit, and an inconsistency resets it (RFC 6206, rules 5 and 6)", () => {
  const bench = new Bench(1, { protocol: "trickle", options: { imin: "1s", doublings: 4 } });
  assert.equal(bench.run((1 + 2 + 4 + 8) * SECOND), 4);
  assert.equal(bench.run(10 * 16 * SECOND), 10);
  bench.publish(0, 1);
  assert.deepEqual([bench.run(SECOND / 2), bench.run(SECOND / 2)], [0, 1]);
});

test("trickle sends as many frames an interval as its redundancy, however many listen (rules 3 and 4)", () => {
  for (const redundancy of [1, 3]) {
    const bench = new Bench(8, { protocol: "trickle", options: { imin: "30min", doublings: 1, redundancy } });
    assert.equal(bench.run(10.5 * HOUR), 11 * redundancy);
  }
});
