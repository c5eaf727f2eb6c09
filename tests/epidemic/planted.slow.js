// The paper to the letter, where that is wrong, and bugs that the checkers must see.
import assert from "node:assert/strict";
import { test } from "node:test";
import { plant } from "../support/plant.js";
import { propertiesOf, run } from "../support/run.js";
import { CRASH_BEFORE_RETRY, SHORT_LIVES, checkCore, hurryNodeZero } from "./support.js";

async function brokenBy(scenario, file, replace, by, attach) {
  const linked = scenario.radio !== undefined;
  const moduleBytes = await plant({ id: scenario.protocol, linked, file: `assembly/epidemic/${file}.ts`, replace, by });
  return propertiesOf(run(scenario, { moduleBytes, attach }));
}

test("line 38 of SEARS, as printed, loses rumors", async () => {
  const [ours, printed] = ["this.isLive(origin)) row.add", "this.ages[origin] <= this.lifetime) row.add"];
  assert.deepEqual(await brokenBy(SHORT_LIVES, "epidemic", ours, printed), ["gathering"]);
});

test("taking a send for a delivery loses rumors behind the link", async () => {
  assert.deepEqual(await brokenBy(CRASH_BEFORE_RETRY, "epidemic", "this.needsReceipts = true;", "", hurryNodeZero), [
    "gathering",
  ]);
});

test("the majority checker sees values that nobody submitted", async () => {
  const scenario = { protocol: "tears", topology: "complete:8", runs: 1 };
  const broken = await brokenBy(scenario, "tears", "values.put(origin, piece)", "values.put(origin, piece.from(1))");
  assert.deepEqual(broken, ["majority", "validity"]);
});

test("gossips that end short of a majority break the core", async () => {
  const scenario = { protocol: "cr-ears", topology: "complete:7", adversary: "random", runs: 20 };
  const broken = await brokenBy(scenario, "canetti-rabin", "count >= majorityOf(this.nodes)", "count >= 2", checkCore);
  assert.deepEqual(broken, ["core"]);
});
