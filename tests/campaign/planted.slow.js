import assert from "node:assert/strict";
import { test } from "node:test";
import { findProtocol } from "../../dist/host/runtime/registry.js";
import { shrink } from "../../dist/host/study/campaign/shrink.js";
import { Trials, judge } from "../../dist/host/study/campaign/trials.js";
import { plant } from "../support/plant.js";
import { propertiesOf, run } from "../support/run.js";
import { PLANTS } from "./plants.js";

/** The size of the smallest campaign that docs/guarantees.md reports. */
const MOST_RUNS = 10_000;

/** The campaign's own trials, with the broken module wherever the sound one would run. */
async function trialsOf(bug) {
  const bytes = await plant(bug);
  const hasOneModule = !findProtocol(bug.id).assumes.reliableLinks;
  const modules = { ...(!bug.linked && { lossless: bytes }), ...((bug.linked || hasOneModule) && { lossy: bytes }) };
  return new Trials({ protocol: bug.id, given: {}, modules });
}

function firstViolation(trials) {
  for (let seed = 1; seed <= MOST_RUNS; seed++) {
    const [violation] = judge(trials.draw(seed).plan, seed).violations;
    if (violation) return violation;
  }
  return assert.fail(`${MOST_RUNS} runs did not catch it`);
}

for (const [name, bug] of Object.entries(PLANTS)) {
  test(`caught: ${name}`, async (t) => {
    const { seed, property } = firstViolation(await trialsOf(bug));
    const sound = new Trials({ protocol: bug.id, given: {} });
    assert.deepEqual(judge(sound.draw(seed).plan, seed).violations, [], "the sound module passes the same run");
    t.diagnostic(`run ${seed} breaks ${property}`);
  });
}

test("a failure shrinks to its cause", async () => {
  const trials = await trialsOf(PLANTS["hush is ignored after it reboots without its counter"]);
  const { scenario, violation } = shrink(trials, firstViolation(trials));
  assert.equal(scenario.topology.nodes, 2);
  assert.deepEqual(Object.keys(scenario.faults).sort(), ["events", "until"]);
  assert.equal(scenario.faults.events.length, 1);
  assert.ok("reboot" in scenario.faults.events[0]);
  const moduleBytes = trials.subject.modules.lossy;
  assert.ok(propertiesOf(run(scenario, { moduleBytes })).includes(violation.property));
  assert.deepEqual(propertiesOf(run(scenario)), []);
});
