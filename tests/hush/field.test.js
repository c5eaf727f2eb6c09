// The kinds of fault that users of other meshes report, one test each.
import assert from "node:assert/strict";
import { test } from "node:test";
import { run, runClean } from "../support/run.js";
import { Bench, LOSSY, atEnd } from "./support.js";

const BUSY = { ...LOSSY, topology: "grid:3x3", workload: { reportEvery: "2s", spread: "2s", until: "20s" } };
const converges = (scenario, options) => assert.equal(runClean(scenario, options).mean.coverage, 1);

test("a node does not stop when its millisecond or microsecond clock passes 32 bits", () => {
  for (const [clockWrap, wrapUs] of Object.entries({ ms: 2 ** 32 * 1000, us: 2 ** 32 })) {
    const attach = (world) => {
      assert.ok(world.clocks.read(0, 0) < wrapUs);
      atEnd(() => assert.ok(world.clocks.read(0, world.quietAtUs) > wrapUs))(world);
    };
    converges({ ...BUSY, faults: { clockWrap, until: "10s" } }, { attach });
  }
});

test("old frames start no storm and bring no value back: there is no duplicate cache to forget them", () => {
  const bench = new Bench(4);
  for (let number = 1; number <= 300; number++) {
    bench.publish(number % 4, number);
    bench.run();
  }
  bench.nodes.forEach((node) => node.takeChanges());
  const old = bench.frames.slice();
  old.forEach((frame) => bench.broadcast(frame));
  const answers = bench.run();
  assert.ok(answers <= 12, `${old.length} old frames drew ${answers}`);
  assert.deepEqual(
    bench.nodes.flatMap((node) => node.takeChanges()),
    [],
  );
});

test("suppression does not cancel the only relay to a leaf", () => {
  // Node 0 overhears each value from seven others, and alone reaches node 8.
  const links = [[0, 8]];
  for (let a = 0; a < 8; a++) for (let b = 0; b < a; b++) links.push([a, b]);
  const workload = { publishes: [{ at: "1min", node: 4 }] };
  converges({ ...LOSSY, topology: { nodes: 9, links }, workload, runs: 30 });
});

test("reordering does not defeat deduplication", () => {
  converges({ ...BUSY, faults: { delays: 0.5, duplicates: 0.3, maxDelay: "8s", until: "30s" } });
});

test("a rebooted node is not ignored because its counter fell", () => {
  for (const storage of ["none", "persisted", "stale", "torn"]) {
    const events = [{ reboot: 4, at: "30s", for: "1s", storage, ...(storage === "stale" && { age: "20s" }) }];
    const { mean } = runClean({ ...BUSY, faults: { events } });
    assert.deepEqual([mean.coverage, mean.revivals], [1, 0], storage);
  }
});

test("a radio that refuses sends costs only time", () => {
  converges({ ...BUSY, faults: { refusals: 0.4, events: [{ refuse: 4, at: "10s", for: "30s" }] } });
});

test("a send whose completion never arrives costs only time", () => {
  converges({ ...BUSY, faults: { stalls: 0.3, events: [{ stall: 4, at: "10s", for: "10min" }] } });
});

test("the size limit is enforced: no frame passes the MTU, and one too small for a value is refused", () => {
  let longest = 0;
  const attach = (world) =>
    world.observe({ send: (_from, _to, frame) => void (longest = Math.max(longest, world.instance.lengthOf(frame))) });
  converges({ ...BUSY, topology: "star:20", mtu: 21, loss: 0.3, runs: 5 }, { attach });
  assert.equal(longest, 21);
  assert.throws(() => run({ ...BUSY, mtu: 20 }), /MTU/);
});

test("a node may have more neighbours than its table, or than the radio's 20 peers", () => {
  const attach = atEnd((world) => assert.equal(world.counter(0, "overflows"), 29 - 2));
  converges({ ...BUSY, topology: "star:30", neighbours: 2, runs: 1 }, { attach });
});

test("sleeping nodes catch up", () => {
  const workload = { changeEvery: "7s", until: "10min" };
  const events = [{ partition: [8], at: "1min", for: "20min" }];
  const { mean } = runClean({ ...BUSY, options: { period: "1min" }, workload, faults: { events }, duration: "25min" });
  assert.equal(mean.coverage, 1);
  assert.ok(mean.awakeShare < 0.2);
});

test("the heap cannot shrink: under churn the module's memory stays as it was", () => {
  const attach = (world) => {
    const { buffer } = world.instance.bytes;
    atEnd(() => assert.equal(world.instance.bytes.buffer, buffer))(world);
  };
  const churn = { ...BUSY, faults: { reboots: 30, until: "20s" }, runs: 1 };
  // The first run sizes the simulator's own frame buffers, which share that memory.
  converges(churn);
  converges(churn, { attach });
});
