import type { OptionValues } from "../../runtime/options.js";

/** What may go wrong in one schedule, at most. */
export interface FaultBudget {
  /** For good. Any of the node's latest frames may be lost with it. */
  crashes: number;
  /** From the state last persisted or, where the protocol allows it, from nothing. */
  reboots: number;
  /** Times that a neighbour misses a frame. */
  losses: number;
  /** Times that a neighbour hears a frame at any later time, instead or again. */
  delays: number;
}

/** A tiny network and the bounds within which it is searched. Plain data, so that workers can take it. */
export interface Model {
  protocol: string;
  /** Queues that lose nothing, or a radio whose frames arrive at once unless a fault says otherwise. */
  links: "queued" | "instant";
  network: string;
  neighbours: number[][];
  options: OptionValues;
  /** The one-byte values that each node submits, in order. */
  values: number[][];
  /** Whether a node's first value may come at any time, as later ones do, rather than as it starts. */
  startsIdle: boolean;
  faults: FaultBudget;
  /** A node is not polled while one of its lossless links holds this many frames. */
  inFlight?: number;
  /** A timer that is further off than this runs out only when nothing else can happen. */
  slowTimerUs?: number;
}

/** What may keep a search from schedules that the model's faults allow. */
export type Cut = "states" | "rounds" | "inFlight" | "slowTimers" | "coins";
