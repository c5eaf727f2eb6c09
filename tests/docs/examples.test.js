import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";
import { ROOT } from "../support/run.js";

const outputOf = (example) => execFileSync(process.execPath, [`examples/${example}`], { cwd: ROOT, encoding: "utf8" });

test("three nodes driven by hand learn each other's values", () => {
  assert.equal(outputOf("drive-by-hand.js").match(/knows 20 21 22/g).length, 3);
});

test("the library example shows what loss costs", () => {
  const times = [...outputOf("simulate.js").matchAll(/(\d+) ms, 0 violations/g)].map(([, ms]) => +ms);
  assert.equal(times.length, 3);
  assert.ok(times[2] > times[0]);
});
