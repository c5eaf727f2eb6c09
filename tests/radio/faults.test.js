import assert from "node:assert/strict";
import { test } from "node:test";
import { planOf, run, runClean } from "../support/run.js";
import { within } from "./air.js";

const SECOND_US = 1e6;

/** What one run's hooks saw, each as `[time, ...arguments]`. Assumptions are not checked. */
function watch(faults, scenario = {}, attach = () => {}) {
  const seen = { boot: [], crash: [], send: [], transmit: [], deliver: [] };
  const record = (world) => {
    for (const [name, calls] of Object.entries(seen)) {
      world.observe({ [name]: (...rest) => calls.push([world.nowUs, ...rest]) });
    }
    attach((seen.world = world));
  };
  seen.result = run({ topology: "ring:5", runs: 1, force: true, faults, ...scenario }, { attach: record });
  return seen;
}

const crossings = ({ deliver }, side) => deliver.filter(([, from, to]) => side.includes(from) !== side.includes(to));

test("be and mo survive every lossless fault at once on the paper radio", () => {
  const faults = { delays: 0.3, stalls: 0.1, partitions: 2, oneWayLinks: 2, lateJoiners: 2, drift: "1%" };
  for (const [protocol, clockWrap] of [
    ["be", "us"],
    ["mo", "ms"],
  ]) {
    const { mean } = runClean({
      protocol,
      topology: "grid:3x3",
      crashes: 2,
      runs: 20,
      faults: { ...faults, clockWrap },
    });
    assert.equal(mean.coverage, 1);
  }
});

test("a partition holds frames on the paper radio, and loses none", () => {
  const seen = watch({ events: [{ partition: [0, 1], for: "1s" }] });
  assert.equal(crossings(seen, [0, 1])[0][0], SECOND_US);
  assert.equal(seen.deliver.length, seen.send.length);
});

test("a partition on a real radio passes nothing until it heals", () => {
  const seen = watch({ events: [{ partition: [0, 1], for: "2s" }] }, { radio: "esp-now" });
  assert.ok(crossings(seen, [0, 1])[0][0] >= 2 * SECOND_US);
  assert.ok(seen.deliver[0][0] < SECOND_US);
  assert.equal(seen.result.mean.coverage, 1);
});

test("a cut link still works the other way", () => {
  const { deliver } = watch({ events: [{ cut: [0, 1] }] }, { topology: "line:2", radio: "esp-now", duration: "5s" });
  assert.deepEqual([...new Set(deliver.map(([, from]) => from))], [1]);
});

test("a late joiner starts at its time, and still gathers every value", () => {
  const { boot, result } = watch({ events: [{ join: 3, at: "1s" }] });
  assert.deepEqual(boot.at(-1), [SECOND_US, 3, false]);
  assert.deepEqual([boot.length, result.mean.coverage], [5, 1]);
});

test("delays reorder the frames of a link", () => {
  const overtaken = (faults) => {
    const order = new Map();
    const last = new Map();
    let count = 0;
    watch(faults, { topology: "ring:12", tau: "1us" }, (world) =>
      world.observe({
        send: (_from, _to, frame) => order.set(frame, world.steps),
        deliver(from, to, frame) {
          count += order.get(frame) < last.get(`${from} ${to}`) ? 1 : 0;
          last.set(`${from} ${to}`, order.get(frame));
        },
      }),
    );
    return count;
  };
  assert.equal(overtaken({}), 0);
  assert.ok(overtaken({ delays: 0.5 }) > 0);
});

test("a delay event holds back one node's frames by its amount", () => {
  const firstFrom = (seen, node) => seen.deliver.find(([, from]) => from === node)[0];
  const late = watch({ events: [{ delay: 0, by: "1s" }] }, { topology: "line:2" });
  assert.ok(within(firstFrom(late, 0), SECOND_US, 1e-3) && firstFrom(late, 1) < 1000);
});

test("duplicates and refusals strike their share of frames", () => {
  const busy = { topology: "complete:20", protocol: "be", tau: "1ms" };
  const repeated = watch({ duplicates: 0.25 }, busy);
  assert.ok(within(repeated.deliver.length / repeated.send.length, 1.25, 0.05));
  const refused = watch({ refusals: 0.25 }, busy);
  assert.ok(within(refused.transmit.length / refused.send.length, 0.75, 0.08));
  const doubled = watch({ events: [{ duplicate: 0 }, { duplicate: 1 }] }, { ...busy, topology: "line:2" });
  assert.equal(doubled.deliver.length, 2 * doubled.send.length);
});

test("a refusing radio loses the frames it is given, and a stalled one takes none", () => {
  const early = (calls) => calls.filter(([atUs, node]) => node === 0 && atUs < SECOND_US).length;
  const refusing = watch({ events: [{ refuse: 0, for: "1s" }] }, { radio: "esp-now" });
  assert.ok(early(refusing.send) > 0);
  assert.ok(!refusing.deliver.some(([atUs, from]) => from === 0 && atUs < SECOND_US));
  const stalled = watch({ events: [{ stall: 0, for: "1s" }] }, { radio: "esp-now" });
  assert.equal(early(stalled.send), 0);
  assert.deepEqual([refusing.result.mean.coverage, stalled.result.mean.coverage], [1, 1]);
});

test("a host waits maxDelay for a completion that never comes, and no fault outlasts `until`", () => {
  const { send } = watch({ stalls: 1, maxDelay: "1s", until: "2500ms" }, { topology: "star:9" });
  const timesUs = send.filter(([, from]) => from === 0).map(([atUs]) => atUs);
  assert.deepEqual([timesUs[1] - timesUs[0], timesUs[3], timesUs[4]], [SECOND_US, 2.5e6, 2.5e6]);
});

test("what a rebooted node knows depends on its storage", () => {
  const knownAfter = (fields, persistAtUs) => {
    let known;
    const { boot } = watch({ events: [{ reboot: 0, at: "10s", for: "1s", ...fields }] }, {}, (world) => {
      if (persistAtUs) world.timers.at(persistAtUs, () => world.listeners.persist.forEach((hook) => hook(0)));
      world.observe({ boot: (node) => (known = world.counter(node, "known")) });
    });
    assert.equal(boot.at(-1)[0], 11 * SECOND_US);
    return [boot.at(-1)[2], known];
  };
  assert.deepEqual(knownAfter({ storage: "none" }, 5e6), [false, 1]);
  assert.deepEqual(knownAfter({ storage: "persisted" }), [false, 1]);
  assert.deepEqual(knownAfter({ storage: "persisted" }, 5e6), [true, 5]);
  assert.deepEqual(knownAfter({ storage: "stale", age: "1s" }), [true, 5]);
  assert.deepEqual(knownAfter({ storage: "stale", age: "9999.99ms" }), [true, 1]);
  assert.deepEqual(knownAfter({ storage: "stale", age: "9999.99ms" }, 5e6), [true, 5]);
  assert.deepEqual(knownAfter({ storage: "torn", age: "1s" }), [false, 1]);
});

test("a node that crashes for good while it reboots stays down", () => {
  const { world } = watch({
    events: [
      { reboot: 2, at: "1s", for: "2s" },
      { crash: 2, at: "2s" },
    ],
  });
  assert.deepEqual([...world.up], [1, 1, 0, 1, 1]);
});

test("clocks drift, and start where they are told or just short of a wrap", () => {
  const { world } = watch({ events: [{ clock: 1, slow: "100ppm", origin: "7s" }] });
  assert.equal(world.clocks.read(1, 100 * SECOND_US), 107 * SECOND_US - 10_000);
  const { clocks } = watch({ clockWrap: "ms", until: "1s" }).world;
  for (let node = 0; node < 5; node++) {
    const wrapsAtUs = clocks.when(node, 2 ** 32 * 1000);
    assert.ok(wrapsAtUs >= 0 && wrapsAtUs <= SECOND_US);
  }
});

test("a twin's frames carry the other node's id", () => {
  const senders = new Set();
  const scenario = { topology: "line:3", radio: "esp-now", duration: "2s", faults: { events: [{ twin: 2, of: 0 }] } };
  const { deliver } = watch(scenario.faults, scenario, (world) =>
    world.observe({ deliver: (_from, to, frame) => to === 1 && senders.add(world.instance.peerOf(frame)) }),
  );
  assert.ok(deliver.some(([, from]) => from === 2));
  assert.deepEqual([...senders], [0]);
});

test("counted faults are over by `until`, and replay from the seed", () => {
  const draw = (seed) => watch({ reboots: 6, lateJoiners: 2, until: "3s" }, { seed }).boot;
  assert.ok(draw(1).length > 5 && draw(1).every(([atUs]) => atUs <= 3 * SECOND_US));
  assert.deepEqual(draw(1), draw(1));
  assert.notDeepEqual(draw(1), draw(2));
});

test("a fault that is malformed, or outside the protocol's assumptions, is refused with the reason", () => {
  const event = (fields) => ({ faults: { events: [fields] } });
  for (const [fields, message] of [
    [{ faults: { reboots: 1 } }, /^faults.reboots: mo assumes that a crashed node stays down. Add --force/],
    [{ faults: { duplicates: 0.1 } }, /^faults.duplicates: mo assumes that links neither lose nor repeat/],
    [{ faults: { twins: 1 } }, /own id/],
    [{ faults: { delays: 0.1 }, protocol: "rand-gossip" }, /within its round/],
    [{ ...event({ crash: 0 }), protocol: "ben-or", crashes: 1 }, /^faults.events.0.crash: .*one more/],
    [event({ partition: [0] }), /give it a "for"/],
    [event({ at: "1s" }), /^faults.events.0: expected one of: crash, reboot/],
    [event({ crash: 0, for: "1s" }), /^faults.events.0.for: does not go with crash/],
    [event({ crash: 7 }), /has no node "7"/],
    [event({ twin: 0 }), /^faults.events.0.of: is required/],
    [{ ...event({ cut: [0, 2], for: "1s" }), topology: "line:3" }, /no link from 0 to 2/],
    [{ faults: { until: "1s", events: [{ crash: 0, at: "2s" }] } }, /^faults.events.0.at: is after faults.until/],
    [{ faults: { lateJoiners: 5 } }, /at most 4/],
  ]) {
    assert.throws(() => planOf({ topology: "complete:4", ...fields }), { message });
  }
});
