// The smallest case of each fault that a campaign has found.
import { test } from "node:test";
import { runClean } from "../support/run.js";

const CASES = {
  "a scheduler holds frames for a node that joins late": {
    protocol: "mo",
    topology: "line:2",
    adversary: "random",
    faults: { until: "19ms", events: [{ join: 1, at: "13ms" }] },
  },
  "sears falls silent behind the link, though its messages keep reviving each other's rumors": {
    protocol: "sears",
    topology: "complete:10",
    radio: "esp-now",
    mtu: 30,
    options: { step: "719us" },
    crashes: 2,
    limits: { steps: 50_000 },
  },
};

for (const [name, scenario] of Object.entries(CASES)) test(name, () => void runClean({ runs: 5, ...scenario }));
