import assert from "node:assert/strict";
import { test } from "node:test";
import { run, runClean } from "../support/run.js";
import { within } from "./air.js";

const HOUR_US = 3.6e9;
const mesh = { topology: "grid:3x2", radio: "esp-now", runs: 1 };
const near = (actual, expected, share = 1e-9) => assert.ok(within(actual, expected, share), `${actual} ≠ ${expected}`);

test("each node pays for its airtime at the transmit current, and for the rest at the listen current", () => {
  const { nodes, mean } = runClean({ ...mesh, duration: "10s" });
  for (const { mean: node } of nodes) {
    near(node.transmitJ, (3.3 * 0.335 * node.airtimeUs) / 1e6);
    near(node.listenJ, 3.3 * 0.084 * (10 - node.airtimeUs / 1e6));
    near(node.energyJ, node.transmitJ + node.listenJ + node.computeJ + node.sleepJ);
    assert.ok(node.computeJ > 0 && node.sleepJ === 0);
  }
  near(
    mean.energyJ,
    nodes.reduce((sum, node) => sum + node.mean.energyJ, 0),
  );
  near(mean.dutyCycle, Math.max(...nodes.map((node) => node.mean.airtimeUs)) / 10e6);
});

test("the paper radio is charged too, up to the last packet", () => {
  const { mean } = runClean({ ...mesh, radio: "paper" });
  near(mean.listenJ, (3.3 * 0.084 * (6 * mean.quiescenceUs - mean.airtimeUs)) / 1e6);
});

test("a node that dozes pays the sleep current, and for each waking", () => {
  const doze = (world) => {
    world.timers.at(10e6, () => world.setListening(0, 0));
    world.timers.at(90e6, () => world.setListening(0, 1));
  };
  const [node] = runClean({ ...mesh, duration: "100s" }, { attach: doze }).nodes;
  near(node.mean.awakeUs, 20e6);
  near(node.mean.sleepJ, 3.3 * 130e-6 * 80);
  near(node.mean.listenJ, 3.3 * 0.084 * (20 + 0.002 - node.mean.airtimeUs / 1e6));
  near(node.mean.batteryUs, (100e6 * 7200 * 3.3) / node.mean.energyJ);
});

test("after a single exchange, an always-on radio listens until its battery is flat", () => {
  const { mean } = runClean(mesh);
  near(mean.batteryMedianUs, (2000 / 84) * HOUR_US, 1e-4);
  assert.ok(mean.batteryWorstUs < mean.batteryMedianUs);
});

test("a battery that outlasts the exchange changes nothing about the run", () => {
  const without = runClean(mesh).mean;
  assert.deepEqual(runClean({ ...mesh, battery: "2000mAh" }).mean, without);
});

test("a node crashes when its battery runs out, and no reboot brings it back", () => {
  const crashesUs = [];
  const faults = { events: [{ at: "50min", reboot: 0 }] };
  const attach = (world) => world.observe({ crash: () => crashesUs.push(world.nowUs) });
  const scenario = { ...mesh, duration: "1h", battery: "42mAh", faults, force: true };
  const { mean, nodes } = run(scenario, { attach });
  assert.equal(crashesUs.length, 6);
  near(crashesUs[0], HOUR_US / 2, 1e-3);
  near(mean.batteryWorstUs, crashesUs[0]);
  for (const node of nodes) near(node.mean.energyJ, 0.042 * 3600 * 3.3, 1e-6);
});

test("a crashed node draws nothing, and its short life is not the battery's", () => {
  const { mean, nodes } = runClean({ ...mesh, duration: "1h", faults: { events: [{ at: "6min", crash: 0 }] } });
  near(nodes[0].mean.energyJ, nodes[1].mean.energyJ / 10, 1e-2);
  near(mean.batteryWorstUs, (2000 / 84) * HOUR_US, 1e-3);
});

test("no LoRa node exceeds its duty cycle, however eager", () => {
  const { mean } = runClean({ ...mesh, radio: "lora-sf7", tau: "1ms" });
  assert.ok(mean.dutyCycle > 0 && mean.dutyCycle <= 0.01);
});
