import type { Assumptions, Protocol } from "../protocol.js";
import { mesh } from "./mesh.js";

const [hush] = mesh;

const allHearAll: Assumptions = {
  topology: "complete",
  timing: "asynchronous",
  reliableLinks: true,
  faultDivisor: 2,
  restarts: "any",
  delivery: "certain",
};

const binary = {
  family: "agreement",
  problem: "agreement",
  binary: true,
  assumes: allHearAll,
  options: { rounds: { slot: 9, kind: "count", help: "Rounds after which a node stays undecided. Default: 1024" } },
  // With local coins, the expected rounds are constant up to √n faults and exponential beyond.
  defaultFaultBound: (nodes) => Math.floor(Math.sqrt(nodes)),
} satisfies Partial<Protocol>;

const BEN_OR = "Aguilera and Toueg, The correctness proof of Ben-Or's randomized consensus algorithm";
const CONDITION = "Mostéfaoui, Perrin and Raynal, A New Insight into Local Coin-Based Randomized Consensus";

export const agreement: Protocol[] = [
  {
    id: "vote",
    family: "agreement",
    problem: "agreement",
    summary: "Numbered decisions on values of any size, across a lossy multi-hop mesh. Recommended",
    assumes: { ...hush.assumes, faultDivisor: 2 },
    options: {
      ...hush.options,
      rounds: { slot: 9, kind: "count", help: "Rounds after which an instance stays undecided. Default and most: 127" },
    },
  },
  { id: "ben-or", summary: "Ben-Or: one bit, with local coins and no clocks", source: BEN_OR, ...binary },
  {
    id: "ben-or-common",
    summary: "Ben-Or with a common coin from the shared seed: few rounds at any size",
    source: BEN_OR,
    ...binary,
    // From n/3 faults on, a scheduler that reads frames can stall it for ever.
    defaultFaultBound: (nodes) => Math.ceil(nodes / 3) - 1,
  },
  { id: "condition", summary: "One bit, and a clear majority wins in three steps", source: CONDITION, ...binary },
  {
    id: "condition-fast",
    summary: "As condition in two steps, for fewer than n/4 crashes",
    source: CONDITION,
    ...binary,
    assumes: { ...allHearAll, faultDivisor: 4 },
  },
  {
    id: "raft",
    family: "agreement",
    problem: "agreement",
    summary: "Raft for one decision on a value of any size: a leader, and few frames",
    source: "Afek et al., Object Oriented Consensus",
    assumes: { ...allHearAll, timing: "partially synchronous" },
    options: {
      timeout: { slot: 0, kind: "duration", help: "Least wait for the first leader. Default: 4 frame times a node" },
      rounds: { slot: 9, kind: "count", help: "Terms after which a node stays undecided. Default: 1024" },
    },
  },
];
