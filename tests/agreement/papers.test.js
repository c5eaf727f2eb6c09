// The results of the papers that a run can show.
import assert from "node:assert/strict";
import { test } from "node:test";
import { propertiesOf, run, runClean } from "../support/run.js";

/** Collects each run's decisions, and the most steps whose votes any node sent. */
function watchDecisions() {
  const seen = { decisions: new Set(), steps: 0, rounds: new Set() };
  const attach = (world) => {
    const sent = new Array(world.size).fill(0);
    world.observe({
      send(from, _to, frame) {
        const isDecision = (world.instance.dataOf(frame)[1] & 64) !== 0;
        if (!isDecision) seen.steps = Math.max(seen.steps, ++sent[from]);
      },
      change(node, { value }) {
        seen.decisions.add(value[0]);
        seen.rounds.add(world.counter(node, "round"));
      },
    });
  };
  return { seen, attach };
}

for (const protocol of ["ben-or", "ben-or-common", "condition", "condition-fast"]) {
  test(`${protocol} decides unanimous inputs in the first round, under any scheduler`, () => {
    const { seen, attach } = watchDecisions();
    for (const adversary of ["random", "layered", "balance"]) {
      runClean({ protocol, topology: "complete:9", inputs: "unanimous", crashes: 2, adversary, runs: 8 }, { attach });
    }
    assert.deepEqual([...seen.rounds], [1]);
  });
}

for (const [protocol, steps] of [
  ["condition", 3],
  ["condition-fast", 2],
]) {
  // Ties go to 1, so a lead of exactly t for 0 is the first that a scheduler can hide.
  const leadForZero = (zeros) => Array.from({ length: 10 }, (_, node) => Number(node >= zeros));
  const scenario = { protocol, topology: "complete:10", faultBound: 2, runs: 10 };

  test(`${protocol} decides the majority in ${steps} steps when its margin is above t (Theorem 5)`, () => {
    for (const [zeros, majority] of [
      [7, 0],
      [3, 1],
    ]) {
      const { seen, attach } = watchDecisions();
      for (const adversary of ["random", "balance"]) {
        runClean({ ...scenario, inputs: leadForZero(zeros), adversary, crashes: 2 }, { attach });
      }
      assert.deepEqual([[...seen.decisions], seen.steps], [[majority], steps]);
    }
  });

  test(`${protocol} can be held past its first round at a margin of t`, () => {
    assert.ok(runClean({ ...scenario, inputs: leadForZero(6), adversary: "balance" }).mean.rounds >= 2);
  });
}

const stalled = (nodes, faultBound, protocol = "ben-or-common", rounds = 24) =>
  run({ protocol, topology: `complete:${nodes}`, faultBound, adversary: "stall", options: { rounds }, runs: 12 });

test("the scheduler of section 7 stalls the common coin at 2f + 1 ≤ n ≤ 3f, whenever the first coin suits it", () => {
  const seedsOf = ({ violations }) => violations.map(({ seed }) => seed);
  const lucky = seedsOf(stalled(3, 1));
  assert.ok(lucky.length >= 3 && lucky.length <= 9);
  for (const [nodes, faultBound] of [
    [5, 2],
    [6, 2],
    [7, 3],
    [8, 3],
    [9, 3],
  ]) {
    const result = stalled(nodes, faultBound);
    assert.deepEqual(seedsOf(result), lucky);
    assert.deepEqual(propertiesOf(result), ["termination"]);
    // Running out of rounds is never a guess: not one node decides.
    assert.match(result.violations[0].detail, new RegExp(`^${nodes} of ${nodes} .*; ${nodes} ran out of rounds`));
  }
});

test("it fails to at n > 3f, and against local coins", () => {
  for (const faultBound of [1, 2, 3]) assert.equal(stalled(3 * faultBound + 1, faultBound).failedRuns, 0);
  assert.equal(stalled(3, 1, "ben-or", 200).failedRuns, 0);
});

test("balancing the votes costs local coins many rounds, and a common coin one", () => {
  const rounds = (protocol, adversary) =>
    runClean({ protocol, topology: "complete:9", faultBound: 2, adversary, runs: 30 }).mean.rounds;
  assert.ok(rounds("ben-or", "balance") > 1.5 * rounds("ben-or", "random"));
  assert.equal(rounds("ben-or-common", "balance"), 2);
});

test("the layered schedule leaves some runs undecided after a round, and not others (Theorem 3.4)", () => {
  const runs = 60;
  const scenario = { protocol: "condition", topology: "complete:6", adversary: "layered", runs };
  const result = run({ ...scenario, options: { rounds: 1 } });
  assert.deepEqual(propertiesOf(result), ["termination"]);
  assert.ok(result.failedRuns < runs / 2);
});
