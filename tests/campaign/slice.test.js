import assert from "node:assert/strict";
import { test } from "node:test";
import { PROTOCOLS } from "../../dist/host/runtime/registry.js";
import { runCampaign } from "../../dist/host/study/campaign/campaign.js";

test("every protocol comes through the first storms of its campaign", async () => {
  const { protocols, violations, skipped } = await runCampaign({ runs: 25 }, { workers: 1 });
  assert.deepEqual([...violations, ...skipped], []);
  assert.deepEqual(
    protocols.map(({ protocol, runs }) => [protocol, runs]),
    PROTOCOLS.map(({ id }) => [id, 25]),
  );
  const flood = protocols.find(({ protocol }) => protocol === "flood");
  assert.ok(flood.missedRuns > 0, "flooding misses nodes, and that is counted apart");
});

test("with no protocol named, those that cannot take the fields are skipped with the reason", async () => {
  const { protocols, skipped } = await runCampaign({ runs: 1, options: { pace: "50ms" } }, { workers: 1 });
  assert.deepEqual(
    protocols.map(({ protocol }) => protocol),
    PROTOCOLS.filter(({ options }) => options.pace).map(({ id }) => id),
  );
  assert.match(skipped.find(({ protocol }) => protocol === "mo").reason, /mo has no option "pace"/);
});
