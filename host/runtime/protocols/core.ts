import type { Protocol } from "../protocol.js";

const pacedGossip: Omit<Protocol, "id" | "summary"> = {
  family: "gossip",
  problem: "gossip",
  source:
    "Barroso-Fernández et al., Optimizing Gossiping for Asynchronous Fault-Prone IoT Networks With Memory and Battery Constraints",
  assumes: {
    topology: "connected",
    timing: "asynchronous",
    reliableLinks: true,
    faultDivisor: 1,
    restarts: "never",
    delivery: "certain",
  },
  options: {
    tau: { slot: 0, kind: "duration", help: "Least time between two SPREADs. Default: 160 frame times" },
    start: { slot: 1, kind: "duration", help: "Delay before the first SPREAD. Default: none" },
  },
};

export const core: Protocol[] = [
  { id: "be", summary: "BE-gossip: fewest packets, one bit a rumor a neighbour", ...pacedGossip, paperHeaderBytes: 8 },
  { id: "mo", summary: "MO-gossip: one log, and one cursor a neighbour", ...pacedGossip, paperHeaderBytes: 12 },
];
