import assert from "node:assert/strict";
import { test } from "node:test";
import { Random } from "../../dist/host/random.js";
import { chooseFaulty } from "../../dist/host/sim/faults/crashes.js";
import { Timers } from "../../dist/host/sim/timers.js";
import { planOf, runClean } from "../support/run.js";

test("timers fire by time, and in the order of setting when tied, however they are moved and cleared", () => {
  const random = new Random(1);
  const timers = new Timers();
  const model = new Map();
  let sequence = 0;
  let fired = 0;
  const disturb = (id) => {
    const timeUs = timers.nowUs + random.below(8);
    if (random.chance(0.1)) return void (timers.clear(id), model.delete(id));
    timers.set(id, timeUs);
    if (model.get(id)?.timeUs !== timeUs) model.set(id, { timeUs, order: sequence++ });
  };
  timers.createMany(1500, (id) => {
    const [[first]] = [...model].sort(([, a], [, b]) => a.timeUs - b.timeUs || a.order - b.order);
    assert.equal(id, first);
    model.delete(id);
    if (++fired < 2000) [id, random.below(40), 1499].forEach(disturb);
  });
  for (let id = 0; id < 40; id++) disturb(id);
  while (timers.nextUs < Infinity) timers.fireNext();
  assert.ok(fired >= 2000);
  assert.equal(model.size, 0);
});

test("faulty nodes are chosen so that the rest stay connected", () => {
  const { neighbours } = planOf({ topology: "line:12" }).topology;
  for (let seed = 0; seed < 30; seed++) {
    const faulty = chooseFaulty(neighbours, 7, new Random(seed));
    const rest = [...neighbours.keys()].filter((node) => !faulty.includes(node));
    assert.equal(rest.length, 5);
    assert.equal(rest.at(-1) - rest[0], 4);
  }
});

test("the paper radio charges a header and 8 B a rumor, whatever the value's size", () => {
  for (const [protocol, header] of Object.entries({ be: 8, mo: 12 })) {
    const { mean } = runClean({ protocol, topology: "ring:9", valueBytes: 3, rate: "100kbps", runs: 1 });
    assert.equal(mean.bytes, header * mean.packets + 8 * mean.rumors);
    assert.equal(mean.airtimeUs, 80 * mean.bytes);
  }
});

test("memory for frames is reused, so a long run does not grow", () => {
  let allocated;
  const attach = (world) => world.observe({ finish: () => (allocated = world.instance.allocatedBytes) });
  const { mean } = runClean({ protocol: "be", topology: "ring:300", mtu: 11, runs: 1 }, { attach });
  assert.ok(mean.packets > 90_000);
  assert.ok(allocated < 1_500_000, `${allocated} B`);
});
