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
  "a byte that is published before a reboot and again after it is no step back": {
    protocol: "hush",
    topology: {
      nodes: 3,
      links: [
        [0, 2],
        [0, 1],
      ],
    },
    radio: "802.15.4",
    valueBytes: 1,
    options: { pace: "30ms" },
    loss: 0.085,
    workload: { changeEvery: "27.3ms", publishes: [{ node: 2, at: "172ms" }], until: "900ms" },
    faults: {
      until: "900ms",
      events: [
        { delay: 0, at: "33.9ms", for: "654ms", by: "889ms" },
        { stall: 1, for: "370ms" },
        { reboot: 0, at: "219ms", storage: "torn" },
        { reboot: 2, at: "4.81ms", storage: "persisted" },
      ],
    },
    seed: 43101,
  },
};

for (const [name, scenario] of Object.entries(CASES)) test(name, () => void runClean({ runs: 5, ...scenario }));
