import type { Assumptions, Protocol } from "../protocol.js";
import { setBytes } from "./node-set.js";

const synchronous: Assumptions = {
  topology: "complete",
  timing: "synchronous",
  reliableLinks: true,
  faultDivisor: 2,
  restarts: "never",
  delivery: "certain",
};

const roundOptions: Protocol["options"] = {
  round: { slot: 0, kind: "duration", help: "A round's length. Default: twice what a message to every node takes" },
  paper: { slot: 1, kind: "flag", help: "Use the paper's own constants" },
};

const continuous = (period: string, degree: string): Omit<Protocol, "id" | "summary"> => ({
  family: "gossip",
  problem: "deadline",
  source: "Georgiou, Gilbert and Kowalski, Meeting the Deadline: On the Complexity of Fault-Tolerant Continuous Gossip",
  assumes: { ...synchronous, faultDivisor: 1, restarts: "any" },
  options: {
    ...roundOptions,
    instances: { slot: 2, kind: "count", help: "Rumors that a node can spread with others' help at once. Default: 2" },
    period: { slot: 3, kind: "count", help: period },
    degree: { slot: 4, kind: "count", help: degree },
  },
  largestMessageBytes: (nodes, valueBytes) => 9 + setBytes(nodes) + nodes * (6 + valueBytes + setBytes(nodes)),
});

const coordinated = {
  source: "Gilbert and Kowalski, Distributed Agreement with Optimal Communication Complexity",
  options: {
    ...roundOptions,
    coordinators: { slot: 2, kind: "count", help: "Expected coordinators. Default: log n + 1" },
    intermediaries: { slot: 3, kind: "count", help: "Nodes through which each finds the others. Default: 2 √n" },
    groups: { slot: 4, kind: "count", help: "Groups that coordinators share out. Default: one a coordinator" },
    repeats: { slot: 5, kind: "count", help: "Groups that each tries before it calls every node. Default: 5" },
  },
} satisfies Partial<Protocol>;

export const lockstep: Protocol[] = [
  {
    id: "rand-gossip",
    summary: "Rumors with deadlines, through restarts, over random graphs",
    ...continuous("Rounds on each graph. Default: 2 log n", "Neighbours drawn for the first graph. Default: 2"),
  },
  {
    id: "det-gossip",
    summary: "Rumors with deadlines, through restarts, over fixed graphs",
    ...continuous("Collaborating rounds in a stage. Default: log n", "Neighbours in the first graph. Default: 4"),
  },
  {
    id: "coordinator-gossip",
    family: "gossip",
    problem: "gossip",
    summary: "A few coordinators collect the values and hand them out",
    ...coordinated,
    assumes: synchronous,
  },
  {
    id: "coordinator-consensus",
    family: "agreement",
    problem: "agreement",
    summary: "A few coordinators decide one bit; Ben-Or takes over if timing fails",
    source: coordinated.source,
    binary: true,
    assumes: { ...synchronous, timing: "partially synchronous" },
    options: {
      ...coordinated.options,
      floodRounds: { slot: 6, kind: "count", help: "Rounds in which coordinators compare values. Default: 3" },
    },
    largestMessageBytes: (nodes) => 4 + setBytes(nodes),
  },
];
