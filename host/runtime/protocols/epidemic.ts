import type { Assumptions, Protocol } from "../protocol.js";
import { setBytes } from "./node-set.js";

const source = "Georgiou, Gilbert, Guerraoui and Kowalski, Asynchronous Gossip";

const assumes: Assumptions = {
  topology: "complete",
  timing: "asynchronous",
  reliableLinks: true,
  faultDivisor: 1,
  restarts: "never",
  delivery: "certain",
};

const stepOptions: Protocol["options"] = {
  step: { slot: 0, kind: "duration", help: "Time between local steps. Default: what a step's messages take to send" },
  paper: { slot: 1, kind: "flag", help: "Use the paper's own constants" },
};

/** One way to spread rumors, which serves as gossip and beneath consensus. */
interface Spreader {
  id: string;
  summary: string;
  options: Protocol["options"];
  /** What a message says of each rumor besides its value. */
  noteBytes: (nodes: number) => number;
  /** Where it differs from gossip that gathers everything. */
  asGossip?: Partial<Protocol>;
}

const SPREADERS: Spreader[] = [
  {
    id: "ears",
    summary: "Tells one random node a step, until all have been told",
    options: {
      countdown: { slot: 3, kind: "count", help: "Steps from all told to silence. Default: n/(n-f) log n" },
    },
    noteBytes: setBytes,
  },
  {
    id: "sears",
    summary: "Tells several random nodes a step, and lets rumors expire",
    options: {
      fanout: { slot: 2, kind: "count", help: "Nodes drawn each step. Default: log n" },
      lifetime: { slot: 4, kind: "count", help: "Steps until a rumor expires, at most 255. Default: 3 n/(n-f)" },
    },
    noteBytes: (nodes) => setBytes(nodes) + 1,
  },
  {
    id: "tears",
    summary: "Two random hops, which most likely bring each node a majority of the values",
    options: {
      fanout: { slot: 2, kind: "count", help: "Expected nodes in each hop. Default: 3 √n, or more if f is near n/2" },
      window: { slot: 5, kind: "count", help: "Arrivals either side of fanout/2 that cause a relay. Default: √fanout" },
    },
    noteBytes: () => 0,
    asGossip: {
      problem: "majority",
      assumes: { ...assumes, faultDivisor: 2, delivery: "probable" },
      // Set for nearly n/2, it sends more packets than all-to-all.
      defaultFaultBound: (nodes) => Math.floor(nodes / 4),
    },
  },
];

const gossipOver = ({ id, summary, options, noteBytes, asGossip }: Spreader): Protocol => ({
  id,
  family: "gossip",
  problem: "gossip",
  summary,
  source,
  assumes,
  options: { ...stepOptions, ...options },
  largestMessageBytes: (nodes, valueBytes) => 1 + setBytes(nodes) + nodes * (valueBytes + noteBytes(nodes)),
  // Their constants grow with n/(n-f). More crashes than this slow them down, and break nothing.
  defaultFaultBound: (nodes) => Math.floor(nodes / 2),
  ...asGossip,
});

const consensusOver = ({ id, options, noteBytes }: Spreader): Protocol => ({
  id: `cr-${id}`,
  family: "agreement",
  problem: "agreement",
  summary: `Canetti-Rabin consensus on one bit, voting by ${id}`,
  source,
  binary: true,
  assumes: { ...assumes, faultDivisor: 2 },
  options: { ...stepOptions, ...options },
  largestMessageBytes: (nodes) => 6 + 3 * setBytes(nodes) + nodes * noteBytes(nodes),
});

export const epidemic: Protocol[] = [
  {
    id: "all-to-all",
    family: "gossip",
    problem: "gossip",
    summary: "The baseline: each node sends its value to every other",
    assumes,
    options: {},
  },
  ...SPREADERS.map(gossipOver),
  ...SPREADERS.map(consensusOver),
];
