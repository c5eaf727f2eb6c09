// The papers to the letter, where that is wrong, and bugs that the checkers must see.
import assert from "node:assert/strict";
import { test } from "node:test";
import { plant } from "../support/plant.js";
import { propertiesOf, run, runClean } from "../support/run.js";
import { SPLIT } from "./support.js";

test("without the majority count, a split committee does split it", async () => {
  const moduleBytes = await plant({
    id: "coordinator-consensus",
    file: "assembly/coordinator/consensus.ts",
    replace: "committee.isCoordinator = false;",
    by: "committee.answered = 0;",
  });
  assert.deepEqual(
    propertiesOf(
      run({ protocol: "coordinator-consensus", topology: "complete:9", options: SPLIT, runs: 60 }, { moduleBytes }),
    ),
    ["agreement"],
  );
});

test("inferring sends from the graph, as line 27 does, breaks quality of delivery", async () => {
  const moduleBytes = await plant({
    id: "det-gossip",
    file: "assembly/deadline/det-schedule.ts",
    replace: "    const goesOn =",
    by: `const inferred = instance.targets;
      for (let node: u32 = 0; this.logExcess > 0 && node < this.nodes; node++) {
        if (instance.spare.has(node)) this.overlay.addNeighbours(node, 2 << (this.logGuess + this.logExcess - 2), inferred);
      }
      instance.owed.removeAll(inferred, this.nodes);
      inferred.clear(this.nodes);
      const goesOn =`,
  });
  const rumors = { staggered: true, every: 1 };
  const scenario = { protocol: "det-gossip", topology: "complete:16", options: { period: 1 }, rumors, runs: 5 };
  runClean(scenario);
  assert.deepEqual(propertiesOf(run(scenario, { moduleBytes })), ["quality of delivery"]);
});

test("the checker catches a rumor that comes late, and one that was for another node", async () => {
  const moduleBytes = await plant({
    id: "rand-gossip",
    file: "assembly/deadline/continuous-gossip.ts",
    replace: "if (!entry.owed(this.valueBytes).has(this.id)) continue;",
    by: "",
  });
  const scenario = { protocol: "rand-gossip", topology: "complete:20", runs: 1 };
  assert.deepEqual(propertiesOf(run({ ...scenario, rumors: { destinations: 16 } }, { moduleBytes })), ["validity"]);
  const late = run({ ...scenario, rumors: { deadline: 1 }, options: { round: "50us" } });
  assert.match(late.violations[0].detail, /reached \d+ 54 µs late/);
  assert.ok(late.mean.coverage < 0.1);
});
