import assert from "node:assert/strict";
import { test } from "node:test";
import { plant } from "../support/plant.js";
import { propertiesOf, run } from "../support/run.js";

const scenario = { protocol: "mo", topology: "ring:6", runs: 3, seed: 7 };
const brokenMo = (replace, by) => plant({ id: "mo", file: "assembly/gossip/mo.ts", replace, by });

test("validity fails when a protocol garbles values", async () => {
  const moduleBytes = await brokenMo("rumor.origin, rumor.value);", "rumor.origin, frame.data);");
  assert.ok(propertiesOf(run(scenario, { moduleBytes })).includes("validity"));
});

test("uniform agreement fails when a protocol never takes an OK", async () => {
  const moduleBytes = await brokenMo("else this.pending.remove(k);", "");
  const result = run({ ...scenario, topology: "line:8" }, { moduleBytes });
  assert.deepEqual(propertiesOf(result), ["uniform agreement"]);
  assert.ok(result.mean.coverage < 1);
  assert.equal(result.violations[0].seed, 7);
});

test("uniform agreement covers the values of crashed nodes", () => {
  // Node 0 reaches node 1 and dies, and its value is then kept from node 2.
  const attach = (world) => {
    const { medium, instance } = world;
    const carriesOrigin0 = (frame) => instance.dataOf(frame).some((byte, at) => at % 10 === 1 && byte === 0);
    world.medium = {
      ready: () => true,
      send: (from, to, frame) => (to === 2 && carriesOrigin0(frame) ? undefined : medium.send(from, to, frame)),
    };
    world.timers.at(1e6, () => world.crash(0));
  };
  const { violations } = run({ protocol: "be", topology: "line:3", mtu: 11, runs: 1 }, { attach });
  assert.match(violations[0].detail, /node 2 lacks the value of 0/);
});

test("quiescence fails at the stated limit when a protocol never stops", async () => {
  const moduleBytes = await brokenMo("this.owed.remove(owedTo);", "this.owed.remove(owedTo); this.by[owedTo] = 0;");
  const detail = (limits) => run({ ...scenario, limits }, { moduleBytes }).violations[0].detail;
  assert.match(detail({ steps: 5000 }), /still busy after 5,000 polls/);
  assert.match(detail({ time: "2s" }), /still busy after 2 s/);
});

test("a module that traps is a violation, not a crash of the simulator", async () => {
  const moduleBytes = await brokenMo("this.heardFrom = k;", "if (count > 1) unreachable();");
  assert.ok(propertiesOf(run(scenario, { moduleBytes })).includes("interface"));
});
