// What must hold, judged only from what hosts did to nodes and what nodes showed them.
import type { Problem } from "../../runtime/protocol.js";
import type { View } from "./machine.js";
import type { Model } from "./model.js";

export interface Broken {
  property: string;
  detail: string;
}

export interface NodeRecord {
  life: "up" | "rebooting" | "dead";
  /** Every value that it was ever given. */
  submitted: number[];
  /** Whether the last of them came since it last started. */
  isCurrent: boolean;
  lostState: boolean;
  view: View;
}

/** What a schedule has shown so far. */
export interface History {
  nodes: NodeRecord[];
  /** The first decision of each instance. It outlives the node that made it. */
  decisions: (number | null)[];
  broken?: Broken;
}

interface Referee {
  /** Safety: `node` is about to show `view`. This may note things in `history`. */
  witness(history: History, node: number, view: View): Broken | undefined;
  /** Liveness: nothing is in flight, and no node has a deadline. */
  judge(history: History, model: Model, faultBound: number): Broken | undefined;
}

const entryOf = (view: View, origin: number): View["entries"][number] | undefined =>
  view.entries.find((entry) => entry.origin === origin);

function witnessValues({ nodes }: History, node: number, view: View): Broken | undefined {
  const forged = view.entries.find(({ origin, value }) => !nodes[origin].submitted.includes(value));
  if (forged) {
    return {
      property: "validity",
      detail: `node ${node} holds ${forged.value}, which node ${forged.origin} never gave`,
    };
  }
  const dropped = nodes[node].view.entries.find(({ origin, tag }) => !((entryOf(view, origin)?.tag ?? -1) >= tag));
  return dropped && { property: "integrity", detail: `node ${node} went back on the value of node ${dropped.origin}` };
}

/** Neighbours that hold the same values make each connected part agree, however crashes have split the network. */
function judgeValues({ nodes }: History, { neighbours }: Model): Broken | undefined {
  for (const [node, { life, view, submitted, isCurrent }] of nodes.entries()) {
    if (life !== "up") continue;
    if (isCurrent && entryOf(view, node)?.value !== submitted.at(-1)) {
      return { property: "gathering", detail: `all is silent, and node ${node} lacks its own latest value` };
    }
    for (const other of neighbours[node].filter((id) => nodes[id].life === "up")) {
      const missing = view.entries.find(({ origin, value }) => entryOf(nodes[other].view, origin)?.value !== value);
      if (!missing) continue;
      const value = `value ${missing.value} of node ${missing.origin}`;
      return {
        property: "gathering",
        detail: `all is silent, and node ${other} lacks ${value}, which node ${node} holds`,
      };
    }
  }
}

function witnessDecision({ nodes, decisions }: History, node: number, view: View): Broken | undefined {
  const [before] = nodes[node].view.entries;
  const [entry] = view.entries;
  if (before && !(entry?.tag > before.tag || (entry?.tag === before.tag && entry.value === before.value))) {
    return { property: "integrity", detail: `node ${node} no longer holds its decision ${before.value}` };
  }
  if (!entry) return;
  const decided = `node ${node} decided ${entry.value}`;
  if (!nodes.some(({ submitted }) => submitted[entry.tag] === entry.value)) {
    return { property: "validity", detail: `${decided}, which no node had proposed` };
  }
  const first = (decisions[entry.tag] ??= entry.value);
  if (first !== entry.value) return { property: "agreement", detail: `${decided}, but ${first} was decided before` };
}

/** A node that lost its state may not vote again, so it counts as a fault. Running out of rounds is a bound's doing. */
function judgeDecision({ nodes }: History, { values }: Model, faultBound: number): Broken | undefined {
  const faults = nodes.filter(({ life, lostState }) => life !== "up" || lostState).length;
  if (faults > faultBound || nodes.some(({ view }) => view.exhausted)) return;
  const last =
    Math.max(...nodes.map(({ life, lostState }, id) => (life !== "up" || lostState ? 0 : values[id].length))) - 1;
  const undecided = nodes.findIndex(({ life, view }) => life === "up" && (view.entries[0]?.tag ?? -1) < last);
  if (undecided >= 0) return { property: "termination", detail: `all is silent, and node ${undecided} is undecided` };
}

const values: Referee = { witness: witnessValues, judge: judgeValues };

export const REFEREES: Partial<Record<Problem, Referee>> = {
  gossip: values,
  latest: values,
  agreement: { witness: witnessDecision, judge: judgeDecision },
};
