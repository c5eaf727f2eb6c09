import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { parse } from "yaml";
import { runCampaign } from "../../dist/host/study/campaign/campaign.js";
import { hushmesh, scratch } from "../support/run.js";

test("the result does not depend on the workers", async () => {
  const fields = { protocol: "flood", topology: "line:4", radio: "esp-now", runs: 25, seed: 7 };
  const alone = await runCampaign(fields, { workers: 1 });
  assert.ok(alone.protocols[0].missedRuns > 0);
  assert.deepEqual(await runCampaign(fields, { workers: 2 }), alone);
});

test("a failure in a user's scenario becomes a small new file that simulate replays", (t) => {
  const cwd = scratch(t, {
    "site/mesh.edges": "gate shed\nshed well\n",
    "site/mesh.yaml": "protocol: hush\ntopology: mesh.edges\nradio: esp-now\noptions: { retries: 2 }\n",
    "failures/hush-convergence.yaml": "mine",
  });
  const checked = hushmesh(["check", "site/mesh.yaml", "--runs", "20", "--workers", "1", "--json"], { cwd });
  assert.equal(checked.status, 1, checked.stderr);
  const { runs, violations, failures } = JSON.parse(checked.stdout);
  assert.deepEqual([runs, violations[0].property, failures.length], [20, "convergence", 1]);
  assert.equal(readFileSync(path.join(cwd, "failures/hush-convergence.yaml"), "utf8"), "mine");

  const [{ file, violation }] = failures;
  const text = readFileSync(path.join(cwd, file), "utf8");
  assert.deepEqual(parse(text).options, { retries: 2 });
  assert.ok(text.split("\n").length < 25, text);
  const replayed = hushmesh(["simulate", file, "--json"], { cwd });
  assert.equal(replayed.status, 1, replayed.stderr);
  assert.deepEqual(JSON.parse(replayed.stdout).violations, [violation]);
});

test("a clean campaign exits 0, bad input 2, and neither writes a file", (t) => {
  const cwd = scratch(t);
  const clean = hushmesh(["check", "--protocol", "mo", "--runs", "3", "--workers", "1"], { cwd });
  assert.deepEqual([clean.status, clean.stdout.trim().split("\n").at(-1)], [0, "No violation in 3 runs."]);
  const bad = hushmesh(["check", "--protocol", "mo", "--radio", "paper", "--loss", "0.1"], { cwd });
  assert.equal(bad.status, 2);
  assert.match(bad.stderr, /--loss: the paper radio is lossless/);
  assert.deepEqual(readdirSync(cwd), []);
});
