// Each check of the latest-value problem can fail, and each of hush's defences is needed.
import assert from "node:assert/strict";
import { test } from "node:test";
import { plant } from "../support/plant.js";
import { propertiesOf, run, runClean } from "../support/run.js";
import { LOSSY } from "./support.js";

const REPLICA = "assembly/gossip/latest/replica.ts";
const BUSY = {
  ...LOSSY,
  topology: "grid:3x3",
  workload: { reportEvery: "2s", spread: "2s", until: "20s" },
  limits: { steps: 50_000 },
};

const BUGS = [
  {
    name: "a value is stored short",
    property: "validity",
    file: REPLICA,
    replace: "holding.value.copyFrom(value, this.valueBytes);",
    by: "holding.value.copyFrom(value, this.valueBytes - 1);",
  },
  {
    name: "any other version counts as later",
    property: "monotonicity",
    file: REPLICA,
    replace: "if (lead <= 0) return",
    by: "if (lead == 0) return",
    faults: { delays: 0.3, maxDelay: "5s" },
  },
  {
    name: "versions are compared without regard to their wrap",
    property: "convergence",
    file: REPLICA,
    replace: ": version - holding.version;",
    by: ": <i32>(version > holding.version) - <i32>(version < holding.version);",
    faults: { counterWrap: 5 },
  },
  {
    name: "a rebooted node does not outbid its old version",
    property: "convergence",
    file: REPLICA,
    replace: "if (this.bidsLeft == 0) return false;",
    by: "if (this.id < this.capacity) return false;",
    faults: { events: [{ reboot: 4, at: "30s", storage: "none" }] },
  },
  {
    name: "twins never yield",
    property: "quiescence",
    file: REPLICA,
    replace: "this.bidsLeft-- < BIDS",
    by: "this.bidsLeft < BIDS",
    faults: { twins: 1 },
  },
  {
    name: "a change is not reported",
    property: "interface",
    file: REPLICA,
    replace: "this.unreported.add(origin);",
    by: "if (origin != 3) this.unreported.add(origin);",
  },
];

for (const { name, property, faults, ...edit } of BUGS) {
  test(`${property} fails if ${name}`, async () => {
    const scenario = { ...BUSY, ...(faults && { faults }) };
    runClean(scenario);
    const moduleBytes = await plant({ id: "hush", ...edit });
    assert.ok(propertiesOf(run(scenario, { moduleBytes })).includes(property));
  });
}
