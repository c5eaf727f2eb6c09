import type { Assumptions, Protocol } from "../protocol.js";

const assumes: Assumptions = {
  topology: "connected",
  timing: "asynchronous",
  reliableLinks: false,
  faultDivisor: 1,
  restarts: "any",
  delivery: "certain",
};

export const mesh: Protocol[] = [
  {
    id: "hush",
    family: "gossip",
    problem: "latest",
    summary: "Each node's latest value to all, over lossy broadcast, and then silence. Recommended",
    assumes,
    options: {
      pace: { slot: 0, kind: "duration", help: "Mean time between a busy node's frames. Default: 48 frame times" },
      retries: { slot: 1, kind: "count", help: "Unanswered frames before giving up, to 255. Default: 40" },
      beacon: { slot: 2, kind: "duration", help: "Mean time between an idle node's frames. Default: it sends none" },
      period: { slot: 3, kind: "duration", help: "Sleep, and wake together this often. Default: never sleep" },
      listen: {
        slot: 4,
        kind: "duration",
        help: "Least time awake in each period. Default: 32 paces, or fewer below 26 nodes",
      },
      guard: { slot: 5, kind: "duration", help: "Clock error to allow for in each period. Default: 244 ppm of it" },
    },
  },
  {
    id: "flood",
    family: "gossip",
    problem: "latest",
    summary: "Baseline: each node repeats each new value once, batched and paced",
    assumes: { ...assumes, delivery: "probable" },
    options: {
      pace: { slot: 0, kind: "duration", help: "Mean wait before a frame. Default: 48 frame times" },
    },
  },
  {
    id: "trickle",
    family: "gossip",
    problem: "latest",
    summary: "Baseline: dissemination paced by the Trickle timer, which slows down but never stops",
    source: "Levis et al., The Trickle Algorithm (RFC 6206)",
    assumes,
    perpetual: true,
    options: {
      imin: { slot: 0, kind: "duration", help: "The shortest interval. Default: 48 frame times" },
      doublings: { slot: 1, kind: "count", help: "How often the interval may double. Default: 16" },
      redundancy: { slot: 2, kind: "count", help: "Agreeing frames that suppress a node's own. Default: 1" },
    },
  },
];
