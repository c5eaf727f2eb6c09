import assert from "node:assert/strict";
import { test } from "node:test";
import { planOf, runClean } from "../support/run.js";

test("crashes land while the protocol runs, and cut broadcasts short", () => {
  const seen = { crashes: 0, undecided: 0, partial: 0 };
  const attach = (world) =>
    world.observe({
      crash(node) {
        seen.crashes++;
        if (!world.read(node, 0)) seen.undecided++;
        if (world.traffic.packets[node] % (world.size - 1) !== 0) seen.partial++;
      },
    });
  runClean({ protocol: "ben-or", topology: "complete:9", crashes: 2, runs: 30 }, { attach });
  assert.equal(seen.crashes, 60);
  assert.ok(seen.undecided > 40 && seen.partial > 40, JSON.stringify(seen));
});

test("inputs are split by default, and may be unanimous, random or listed", () => {
  const proposals = (inputs) => {
    const values = [];
    const attach = (world) => world.observe({ submit: (_node, value) => values.push(value.join()) });
    runClean({ protocol: "raft", topology: "complete:4", valueBytes: 2, inputs, runs: 1 }, { attach });
    return values;
  };
  const counts = (values) => [...new Set(values)].map((value) => values.filter((other) => other === value).length);
  assert.deepEqual(counts(proposals(undefined)), [2, 2]);
  assert.deepEqual(counts(proposals("unanimous")), [4]);
  assert.deepEqual(counts(proposals("random")), [1, 1, 1, 1]);
  assert.deepEqual(proposals([258, null, 7, null]), ["2,1", "7,0"]);
});

test("a scenario outside a protocol's reach is refused, by field", () => {
  const refuses = (fields, message) =>
    assert.throws(() => planOf({ protocol: "ben-or", topology: "complete:4", ...fields }), message);
  for (const protocol of ["ben-or", "ben-or-common", "condition", "condition-fast", "raft"]) {
    refuses({ protocol, topology: "line:4" }, /topology: .*multi-hop network use "vote"/);
    refuses({ protocol, faultBound: 2 }, /faultBound: .*tolerates at most/);
  }
  refuses({ protocol: "condition-fast", crashes: 1 }, /crashes: .*tolerates 0/);
  refuses({ inputs: [0, 1] }, /inputs: lists 2 inputs for 4 nodes/);
  refuses({ inputs: [0, 1, 2, 0] }, /inputs.2: ben-or takes at most 1/);
  refuses({ inputs: [null, null, null, null] }, /inputs: some node must propose/);
  refuses({ inputs: "splat" }, /inputs: expected split, unanimous, random/);
  refuses({ instances: 2 }, /instances: .*use "vote"/);
  refuses({ adversary: "random", radio: "esp-now" }, /adversary: .*paper radio only/);
  refuses({ protocol: "raft", adversary: "balance" }, /adversary: balance reads the frames of ben-or/);
});
