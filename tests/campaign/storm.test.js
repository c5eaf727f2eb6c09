import assert from "node:assert/strict";
import { test } from "node:test";
import { runOnce } from "../../dist/host/sim/run.js";
import { patienceUs, verdictOn } from "../../dist/host/study/campaign/promise.js";
import { Trials, judge } from "../../dist/host/study/campaign/trials.js";
import { planOf } from "../support/run.js";

function draws(protocol, count, given = {}) {
  const trials = new Trials({ protocol, given });
  return Array.from({ length: count }, (_, seed) => trials.draw(seed));
}

/** Runs a trial, and names what was seen to happen in it, from outside the code that injects faults. */
function hardships({ plan, scenario }) {
  const seen = new Set();
  const note = (name, happened) => void (happened && seen.add(name));
  const { events, fields } = plan.faults;
  const attach = (world) => {
    const { instance } = world;
    const sent = new Map();
    const heard = new Map();
    const latest = new Map();
    const keyOf = (from, frame) => `${from} ${Buffer.from(instance.dataOf(frame)).toString("hex")}`;
    const crosses = (name, count, wrap) => {
      note(name.split(":")[0], latest.get(name) % wrap > 0.9 * wrap && count % wrap < 0.1 * wrap && count !== 0);
      latest.set(name, count);
    };
    const isDuring = (kind, test) =>
      events.some((e) => e.kind === kind && e.fromUs <= world.nowUs && world.nowUs < e.untilUs && test(e.nodes));
    world.observe({
      send(from, _to, frame) {
        const key = keyOf(from, frame);
        sent.set(key, { count: (sent.get(key)?.count ?? 0) + 1, atUs: world.nowUs });
        note("refused send", plan.radio.kind === "shared" && !world.medium.holdsFrame(from));
        note(
          "partition",
          isDuring("partition", () => true),
        );
        crosses(`clock wrap:${from}`, world.clocks.read(from, world.nowUs), 2 ** 32);
        const data = Buffer.from(instance.dataOf(frame));
        const isNumbered = plan.protocol.assumes.reliableLinks && plan.radio.kind === "shared" && data.at(-1) & 1;
        if (isNumbered) crosses(`counter wrap:${from}`, data.readUInt32LE(data.length - 6), 2 ** 32);
      },
      deliver(from, to, frame) {
        const key = keyOf(from, frame);
        heard.set(`${to} ${key}`, (heard.get(`${to} ${key}`) ?? 0) + 1);
        note("duplicate", heard.get(`${to} ${key}`) > sent.get(key)?.count);
        note("long delay", world.nowUs - sent.get(key)?.atUs > 500 * plan.frameUs);
        note(
          "one-way link",
          isDuring("cut", ([a, b]) => a === to && b === from),
        );
      },
      change: (node, { origin, tag }) => crosses(`counter wrap:${node} ${origin}`, tag, 2 ** 32),
      boot(node, restored) {
        note(restored ? "reboot with state" : "reboot without state", world.crashes[node] > 0);
        const isTorn = (e) => e.storage === "torn" && e.nodes[0] === node && e.untilUs === world.nowUs;
        note("torn snapshot", !restored && events.some(isTorn));
      },
      finish({ totals }) {
        note("crash", world.upNodes().length < world.size);
        note(
          "full table",
          world.upNodes().some((node) => world.counter(node, "overflows") > 0),
        );
        note("loss in bursts", scenario.lossBurst && scenario.loss > 0.2 && totals.packets > 50);
        note("calm", totals.quiescenceUs > fields.until);
      },
    });
  };
  runOnce(plan, scenario.seed, attach);
  return [...seen];
}

const COMMON = [
  "loss in bursts",
  "duplicate",
  "long delay",
  "one-way link",
  "partition",
  "crash",
  "clock wrap",
  "counter wrap",
  "full table",
  "refused send",
  "calm",
];
const REBOOTS = ["reboot with state", "reboot without state", "torn snapshot"];

for (const [protocol, expected] of [
  ["hush", [...COMMON, ...REBOOTS]],
  ["mo", COMMON],
]) {
  test(`${protocol} meets every fault within its assumptions, and no other`, () => {
    assert.deepEqual([...new Set(draws(protocol, 120).flatMap(hardships))].sort(), expected.sort());
  });
}

test("storms end, and keep to the fault bound and to lock-step timing", () => {
  for (const { scenario, plan } of ["vote", "condition-fast", "det-gossip"].flatMap((id) => draws(id, 40))) {
    const { events, calmAtUs } = plan.faults;
    assert.equal(scenario.force, undefined);
    assert.deepEqual(plan.scenario, { duration: undefined, ...planOf(scenario).scenario }, "simulate reads it alike");
    assert.ok(calmAtUs < Infinity && events.every(({ untilUs }) => untilUs <= calmAtUs));
    assert.ok(plan.scenario.crashes * plan.protocol.assumes.faultDivisor < plan.configs.length);
    if (scenario.protocol !== "det-gossip") continue;
    assert.ok(events.every(({ kind, drift }) => ["reboot", "clock", "duplicate"].includes(kind) && drift === 0));
  }
});

test("a user's network, options and faults stay, and their duration gives way to the calm", () => {
  const cut = { cut: [0, 1], at: "2s" };
  const kept = { topology: "ring:4", radio: "802.15.4", options: { beacon: "1min" }, crashes: 1 };
  const given = { ...kept, duration: "30d", workload: { reportEvery: "10min" }, faults: { reboots: 2, events: [cut] } };
  const trials = draws("hush", 30, given);
  for (const { scenario } of trials) {
    assert.deepEqual({ ...scenario, ...kept }, scenario);
    assert.deepEqual([scenario.faults.reboots, scenario.faults.events[0], scenario.duration], [2, cut, undefined]);
    assert.deepEqual(scenario.workload, { reportEvery: "10min", until: scenario.faults.until });
  }
  assert.ok(
    trials.some(({ plan }) => plan.faults.calmAtUs > 2 * 600e6),
    "some storms span several reports",
  );
});

test("only delivery is excused, and only by a storm that outlasts the retries", () => {
  const violations = ["convergence", "monotonicity", "quiescence"].map((property) => ({ property }));
  const mesh = { protocol: "hush", topology: "line:2", radio: "esp-now" };
  const limitUs = patienceUs(planOf(mesh));
  const verdict = (untilUs, options) =>
    verdictOn(planOf({ ...mesh, options, faults: { until: `${untilUs}us` } }), { violations, totals: {} });
  assert.deepEqual(verdict(limitUs).violations, violations);
  assert.deepEqual(verdict(limitUs + 1, { beacon: "1min" }).violations, violations);
  const excused = verdict(limitUs + 1);
  assert.deepEqual([excused.violations, excused.isExcused, excused.missed], [violations.slice(1), true, true]);
});

test("groups that never heard each other are excused, and those that did are not", () => {
  const mesh = { protocol: "hush", topology: "line:4", radio: "esp-now", options: { retries: 12 } };
  const verdict = (at, workload) =>
    judge(planOf({ ...mesh, workload, faults: { until: "70s", events: [{ partition: [0, 1], at }] } }), 1);
  const [strangers, known] = [verdict("0s"), verdict("10s", { publishes: [{ at: "11s", node: 0 }] })];
  assert.deepEqual([strangers.missed, strangers.violations.length], [true, 0]);
  assert.deepEqual([known.missed, known.violations.length], [false, 1]);
});
