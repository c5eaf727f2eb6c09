import assert from "node:assert/strict";
import { test } from "node:test";
import { STATE_LIMITS, modelsFor } from "../../dist/host/study/exhaustive/exhaustive.js";
import search from "../../dist/host/study/exhaustive/search.js";
import { PLANTS } from "../campaign/plants.js";
import { plant } from "../support/plant.js";

const BUGS = [
  ["be tells nobody of what it relays", "gathering"],
  ["hush is ignored after it reboots without its counter", "gathering"],
  ["hush takes a late frame for news", "integrity"],
  ["ben-or commits on one vote too few", "agreement"],
  ["raft votes for a candidate whose entry is older", "agreement"],
  ["vote decides without a lock", "agreement"],
  ["vote passes over a locked ballot", "agreement"],
];

async function firstViolation(bug) {
  const moduleBytes = await plant(bug);
  for (const model of modelsFor({ protocol: bug.id })) {
    const { violation } = search({ model, maxStates: STATE_LIMITS.usual, moduleBytes });
    if (violation) return violation;
  }
  return assert.fail("no search caught it");
}

for (const [name, property] of BUGS) {
  test(`the search catches: ${name}`, async (t) => {
    const violation = await firstViolation(PLANTS[name]);
    assert.equal(violation.property, property);
    assert.match(violation.trace[0], /node 0 starts/);
    t.diagnostic(`in ${violation.trace.length} steps`);
  });
}

test("the search catches nodes that answer each other for ever", async () => {
  const edit = { replace: "this.targets.put(k, this.lags(k));\n    return", by: "this.targets.add(k);\n    return" };
  const bug = { id: "be", file: "assembly/gossip/be.ts", ...edit };
  assert.equal((await firstViolation(bug)).property, "quiescence");
});
