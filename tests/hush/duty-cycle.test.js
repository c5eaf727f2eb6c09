import assert from "node:assert/strict";
import { test } from "node:test";
import { runClean } from "../support/run.js";
import { Bench, HOUR, LOSSY, MINUTE, SECOND, airLog } from "./support.js";

const PERIOD_US = 15 * MINUTE;
const REPORTING = { ...LOSSY, topology: "grid:3x3", workload: { reportEvery: "15min" }, runs: 1 };
const SLEEPING = { ...REPORTING, options: { period: "15min" } };

/** Runs a scenario, and gives the longest time in its last period for which all nodes were awake together. */
function runAndOverlap(scenario) {
  let sinceUs = Infinity;
  let overlapUs = 0;
  const attach = (world) =>
    world.observe({
      listen() {
        const isLast = world.nowUs > world.plan.scenario.duration - PERIOD_US;
        if (isLast) overlapUs = Math.max(overlapUs, world.nowUs - sinceUs);
        sinceUs = world.listening.every(Boolean) ? world.nowUs : Infinity;
      },
    });
  return { ...runClean(scenario, { attach }).mean, overlapUs };
}

test("reporting every 15 minutes, an ESP32-C3 that sleeps lasts over 50 times as long", () => {
  const mesh = { topology: "spatial:30:90", board: "esp32-c3", duration: "6h" };
  const [on, sleeping] = [REPORTING, SLEEPING].map((scenario) => runClean({ ...scenario, ...mesh }).mean);
  assert.ok(sleeping.batteryWorstUs > 50 * on.batteryWorstUs);
  assert.equal(sleeping.coverage, 1);
  assert.ok(sleeping.convergenceUs < 5 * SECOND, "each report arrives in its own window");
});

test("nodes hold the schedule for three days against drift that would part them in hours", () => {
  const { overlapUs, giveUps } = runAndOverlap({ ...SLEEPING, duration: "3d", faults: { drift: "120ppm" } });
  assert.ok(overlapUs > SECOND);
  assert.equal(giveUps, 0);
});

test("a value published during sleep waits for the next window, and wakes nobody", () => {
  const workload = { publishes: [{ at: "20min", node: 0 }] };
  const [idle, { mean }] = [{}, workload].map((workload) => runClean({ ...SLEEPING, workload, duration: "40min" }));
  assert.ok(Math.abs(mean.convergenceUs - 10 * MINUTE) < 5 * SECOND);
  assert.ok(mean.awakeShare < 1.05 * idle.mean.awakeShare);
});

const UPSETS = {
  "joins late": [{ join: 4, at: "127min" }],
  "reboots with no storage": [{ reboot: 8, at: "127min", storage: "none" }],
  "restores an old snapshot": [{ reboot: 8, at: "127min", for: "3min", storage: "stale", age: "100min" }],
  "drifts off while cut off": [
    { clock: 8, slow: "2000ppm" },
    { partition: [8], at: "20min", for: "2h" },
  ],
};

for (const [upset, events] of Object.entries(UPSETS)) {
  test(`a node that ${upset} finds the schedule again`, () => {
    for (const seed of [1, 2, 3]) {
      const scenario = { ...SLEEPING, options: { period: "15min", guard: "2s" }, faults: { events }, seed };
      assert.ok(runAndOverlap({ ...scenario, duration: "250min" }).overlapUs > SECOND);
    }
  });
}

test("two groups that started on different schedules take one", () => {
  const events = [0, 1, 2].map((join) => ({ join, at: "7min" }));
  const scenario = { ...SLEEPING, topology: "line:6", faults: { events }, duration: "70min" };
  assert.ok(runAndOverlap(scenario).overlapUs > SECOND);
});

test("late frames, which look like an earlier schedule, start no storm", () => {
  const { timesUs, attach } = airLog();
  const faults = { duplicates: 0.6, maxDelay: "3s" };
  runClean({ ...SLEEPING, topology: "complete:5", faults, duration: "5h" }, { attach });
  const framesANodeAWindow = timesUs.filter((us) => us > 4 * HOUR).length / 5 / 4;
  assert.ok(framesANodeAWindow < 40, `${framesANodeAWindow} is more than one run of retries`);
});

test("the mesh's clock may wrap", () => {
  const bench = new Bench(3, { options: { period: "1min" } });
  bench.run(SECOND);
  const { from, bytes } = bench.frames.at(-1);
  const clockOf = (frame) => Buffer.from(frame).readBigInt64LE(8);
  // A clock is taken up only if it is less than half the circle ahead, so the way round takes three steps.
  for (const clockUs of [2n ** 62n, 2n ** 63n + 2n ** 61n, -5n * BigInt(MINUTE)]) {
    new DataView(bytes.buffer).setBigUint64(8, clockUs, true);
    bench.broadcast({ from, bytes });
    bench.run(MINUTE);
  }
  assert.ok(clockOf(bench.frames.at(-1).bytes) < 0n);
  bench.run(10 * MINUTE);
  assert.ok(clockOf(bench.frames.at(-1).bytes) > 0n);
  bench.publish(0, 1);
  assert.ok(bench.run(2 * MINUTE) < 40);
  assert.deepEqual(bench.held(0), [1, 1, 1]);
});

test("a period shorter than the window leaves the nodes awake, and working", () => {
  const { mean } = runClean({ ...LOSSY, topology: "line:4", options: { period: "20ms" }, duration: "10s", runs: 1 });
  assert.deepEqual([mean.coverage, mean.awakeShare], [1, 1]);
});

test("LoRa nodes sleep too", () => {
  const lora = { radio: "lora-sf7", options: { period: "6h" }, workload: { reportEvery: "6h" }, duration: "10d" };
  const { mean } = runClean({ ...SLEEPING, ...lora });
  assert.equal(mean.coverage, 1);
  assert.ok(mean.awakeShare < 0.1 && mean.dutyCycle < 0.01);
});
