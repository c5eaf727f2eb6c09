import assert from "node:assert/strict";
import { test } from "node:test";
import { InputError, simulate } from "../../dist/host/index.js";
import { mostFaults } from "../../dist/host/runtime/protocol.js";
import { findProtocol } from "../../dist/host/runtime/registry.js";
import { propertiesOf, run, runClean } from "../support/run.js";

const SCHEDULERS = {
  "ben-or": ["random", "layered", "balance", "stall"],
  "ben-or-common": ["random", "layered", "balance"],
  condition: ["random", "layered", "balance"],
  "condition-fast": ["random", "layered", "balance"],
  raft: ["random", "layered"],
};

for (const [protocol, schedulers] of Object.entries(SCHEDULERS)) {
  test(`${protocol} is safe and live over sizes, inputs, crashes and schedulers`, () => {
    let seed = 0;
    for (const nodes of [1, 2, 3, 4, 5, 8]) {
      const most = mostFaults(findProtocol(protocol), nodes);
      for (const adversary of [undefined, ...schedulers]) {
        for (const [inputs, crashes] of [
          ["split", 0],
          ["random", most],
        ]) {
          runClean({ protocol, topology: `complete:${nodes}`, adversary, inputs, crashes, runs: 3, seed: (seed += 3) });
        }
      }
    }
  });

  test(`${protocol} decides on complete:9 with one crash, bare and behind the link`, () => {
    const scenario = { protocol, topology: "complete:9", crashes: 1, runs: 3 };
    assert.equal(runClean(scenario).mean.coverage, 1);
    assert.equal(runClean({ ...scenario, radio: "esp-now", loss: 0.2 }).mean.coverage, 1);
  });

  test(`${protocol} decides through reboots, partitions and late starts`, () => {
    const scenario = { protocol, topology: "complete:5", radio: "esp-now", loss: 0.1, runs: 8 };
    runClean({ ...scenario, faults: { until: "300ms", reboots: 4, storage: "persisted", partitions: 1 } });
    const result = runClean({ ...scenario, faults: { until: "300ms", reboots: 1, storage: "none" } });
    assert.equal(result.mean.coverage, 1);
    runClean({ ...scenario, faults: { events: [{ at: "1h", join: "0" }] } });
  });
}

test("a node that is kept far behind the window of rounds catches up", () => {
  // Node 0 is needed once node 1 dies, and then hears the newest votes first.
  const scheduler = (run) => (pending) => {
    if (pending.some(({ bytes }) => bytes[2] > 6)) run.crash(1);
    const others = pending.filter(({ to }) => to !== 0);
    return others.length > 0 ? others[Math.floor(run.random() * others.length)] : pending.at(-1);
  };
  const result = runClean({ protocol: "ben-or", topology: "complete:9", faultBound: 4, runs: 15 }, { scheduler });
  assert.ok(result.spread.rounds.max > 8);
});

test("raft outwaits a network that is slower than its timeout", () => {
  const scenario = { protocol: "raft", topology: "complete:5", options: { timeout: "20us" }, runs: 10 };
  assert.ok(runClean(scenario).mean.rounds > 2);
});

test("raft without a majority falls silent in its first terms", () => {
  const events = ["0", "1", "2"].map((crash) => ({ at: "1us", crash }));
  const result = run({ protocol: "raft", topology: "complete:5", faults: { events }, force: true, runs: 10 });
  assert.deepEqual(propertiesOf(result), ["termination"]);
  assert.equal(result.spread.rounds.max, 1);
});

test("a user's scheduler orders every delivery, and its runs replay", async () => {
  const scenario = { protocol: "ben-or", topology: "complete:5", runs: 4 };
  let picks = 0;
  const newestFirst = () => (pending) => (picks++, pending.at(-1));
  const result = await simulate(scenario, { scheduler: newestFirst, workers: 2 });
  assert.equal(picks, result.mean.packets * result.runs);
  assert.equal(result.failedRuns, 0);
  assert.deepEqual(await simulate(scenario, { scheduler: newestFirst }), result);
  await assert.rejects(simulate(scenario, { scheduler: () => () => 0 }), InputError);
  await assert.rejects(simulate({ ...scenario, adversary: "random" }, { scheduler: newestFirst }), /only one/);
});
