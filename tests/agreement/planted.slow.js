// Each checker, and each rule that safety rests on, shown to matter by breaking a protocol.
import assert from "node:assert/strict";
import { test } from "node:test";
import { plant } from "../support/plant.js";
import { propertiesOf, run, runClean } from "../support/run.js";

const scenario = { protocol: "ben-or", topology: "complete:5", faultBound: 2, adversary: "random", runs: 40 };
const broken = (file, replace, by) => plant({ id: "ben-or", file: `assembly/agreement/${file}.ts`, replace, by });

test("agreement fails when a node decides on too few votes, even if it then crashes", async () => {
  const moduleBytes = await broken("detectors", "1, f + 1)", "1, 1)");
  // The first decider dies before anyone hears of it, so the survivors may well agree among themselves.
  const attach = (world) =>
    world.observe({ change: (node) => void (world.upNodes().length === world.size && world.kill(node)) });
  const result = run({ ...scenario, runs: 200 }, { moduleBytes, attach });
  assert.deepEqual(propertiesOf(result), ["agreement"]);
});

test("validity fails when nodes decide what nobody proposed", async () => {
  const moduleBytes = await broken("binary-agreement", "this.decide(detector.leader)", "this.decide(1)");
  assert.deepEqual(propertiesOf(run({ ...scenario, inputs: [0, 0, 0, 0, 0] }, { moduleBytes })), ["validity"]);
});

test("integrity fails when a node decides twice", async () => {
  const again = "if (this.hasDecided) { this.unreported = true; return CHANGED; }";
  const moduleBytes = await broken("binary-agreement", "if (this.hasDecided) return OK;", again);
  assert.deepEqual(propertiesOf(run(scenario, { moduleBytes })), ["integrity"]);
});

test("termination fails, and coverage falls, when deciders halt without a word", async () => {
  const moduleBytes = await broken("binary-agreement", "this.news = <u8>DECIDED;", "");
  const result = run(scenario, { moduleBytes });
  assert.deepEqual(propertiesOf(result), ["termination"]);
  assert.ok(result.mean.coverage > 0 && result.mean.coverage < 1);
});

test("raft keeps a decision that its leader never got to announce, thanks to the election restriction", async () => {
  const [LEADER, DECIDED] = [0x13, 0x14];
  // Node 0 hears of no entry, and nobody of a decision, for as long as anything else can happen.
  const scheduler = () => (pending) =>
    pending.find(({ to, bytes }) => bytes[0] !== DECIDED && !(bytes[0] === LEADER && to === 0));
  const scenario = { protocol: "raft", topology: "complete:3", inputs: "random", runs: 20 };
  runClean(scenario, { scheduler });
  const replace = " && frame.entryTerm >= this.entryTerm";
  const moduleBytes = await plant({ id: "raft", file: "assembly/agreement/raft.ts", replace, by: "" });
  assert.deepEqual(propertiesOf(run(scenario, { scheduler, moduleBytes })), ["agreement"]);
});

const brokenVote = (file, replace, by) =>
  plant({ id: "vote", file: `assembly/agreement/vote/${file}.ts`, replace, by });

/** The scenario must be clean, and break just `property` with the planted bug. */
function assertCatches(property, scenario, moduleBytes) {
  runClean({ protocol: "vote", ...scenario });
  assert.deepEqual(propertiesOf(run({ protocol: "vote", ...scenario }, { moduleBytes })), [property]);
}

test("vote disagrees when half of the nodes count as a majority", async () => {
  const moduleBytes = await brokenVote("ballot-box", "majorityOf(this.nodes)", "this.nodes >> 1");
  const faults = { events: [{ partition: [0, 1], for: "1min" }] };
  assertCatches(
    "agreement",
    { topology: "line:4", radio: "esp-now", inputs: [1, 1, 2, 2], faults, runs: 2 },
    moduleBytes,
  );
});

test("vote disagrees when a locked vote does not outrank the others", async () => {
  const moduleBytes = await brokenVote("ballot-box", "ballot.isLocked != other.isLocked", "false");
  const faults = { until: "20s", delays: 0.6, maxDelay: "3s", partitions: 8 };
  const scenario = { topology: "complete:3", radio: "esp-now", loss: 0.5, inputs: "random", instances: 5, faults };
  assertCatches("agreement", { ...scenario, runs: 600 }, moduleBytes);
});

test("vote disagrees when a node votes after losing its state", async () => {
  const moduleBytes = await brokenVote("vote", "if (!config.restarted) return;", "if (config.id < 3) return;");
  for (const storage of ["none", "torn"]) {
    // Nodes 0 and 1 decide. Then node 1 forgets, and meets only node 2.
    const events = [
      { partition: [0], at: "10s", for: "30s" },
      { reboot: 1, at: "11s", storage },
      { join: 2, at: "12s" },
    ];
    const scenario = { topology: "complete:3", radio: "esp-now", inputs: [1, null, 2], faults: { events }, runs: 2 };
    assertCatches("agreement", scenario, moduleBytes);
  }
});

test("vote stays undecided after a long partition when it has no reminders", async () => {
  const moduleBytes = await brokenVote("reminder", "(<u64>1) << 41", "0");
  const faults = { events: [{ partition: [0], for: "1h" }] };
  assertCatches("termination", { topology: "line:3", radio: "esp-now", faults, runs: 2 }, moduleBytes);
});
