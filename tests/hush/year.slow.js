import assert from "node:assert/strict";
import { test } from "node:test";
import { runClean } from "../support/run.js";
import { HOUR, LOSSY, MINUTE } from "./support.js";

const STORAGES = ["none", "persisted", "stale", "torn"];
const DAYS = [...Array(360).keys()];

/** Each day one node reboots, and each week the mesh splits. Node 0 runs the whole year. */
const CHURN = DAYS.flatMap((day) => {
  const storage = STORAGES[(day >> 3) % 4];
  const at = `${24 * day + 5.4}h`;
  const reboot = { reboot: 1 + (day % 8), at, for: `${day % 5}h`, storage, ...(storage === "stale" && { age: "4h" }) };
  return day % 7 === 3 ? [reboot, { partition: [0, 1, 3], at, for: "13h" }] : [reboot];
});

const YEAR = {
  ...LOSSY,
  topology: "grid:3x3",
  duration: "365d",
  workload: { reportEvery: "1h", until: "364d" },
  faults: { events: CHURN, drift: "40ppm", duplicates: 0.02, counterWrap: 3000 },
  limits: { steps: 1e8 },
  runs: 1,
};

/** Counts the times that each of node 0's counts starts again from zero. */
function watchWraps(world, wraps) {
  const last = {};
  const note = (name, count, bits) => {
    wraps[name] = (wraps[name] ?? 0) + Number(count % 2 ** bits < last[name]);
    last[name] = count % 2 ** bits;
  };
  let changes = 0;
  world.observe({
    send(node) {
      if (node !== 0) return;
      note("32-bit microseconds", world.clocks.read(0, world.nowUs), 32);
      note("32-bit milliseconds", world.clocks.read(0, world.nowUs) / 1000, 32);
    },
    change(node, { origin, tag }) {
      if (node !== 0) return;
      note("log positions", ++changes, 16);
      if (origin === 0) note("versions", tag, 32);
    },
  });
}

for (const [mode, options] of Object.entries({ awake: {}, asleep: { period: "1h" } })) {
  test(`a year of churn, mostly ${mode}, crosses every wrap and ends converged`, (t) => {
    const wraps = {};
    let lastDayFrames = 0;
    const attach = (world) => {
      watchWraps(world, wraps);
      world.observe({ send: () => void (lastDayFrames += world.nowUs > 364 * 24 * HOUR + MINUTE) });
    };
    const { mean } = runClean({ ...YEAR, options }, { attach });
    assert.equal(mean.coverage, 1);
    assert.equal(Object.values(wraps).filter((count) => count > 0).length, 4, JSON.stringify(wraps));
    assert.ok(lastDayFrames <= (options.period ? 24 * 9 * 40 : 0), `${lastDayFrames} frames on the idle last day`);
    t.diagnostic(`${mean.packets} packets, ${mean.revivals} revivals, wraps ${JSON.stringify(wraps)}`);
  });
}
