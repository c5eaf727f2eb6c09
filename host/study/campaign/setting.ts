// The calm half of a drawn scenario: a small network, a radio, a configuration and a workload.
import { type Problem, type Protocol, isProvisioned, mostFaults } from "../../runtime/protocol.js";
import { ADVERSARIES } from "../../sim/adversaries/index.js";
import type { ScenarioInput } from "../../sim/scenario/schema.js";
import { type Dice, timeText } from "./dice.js";

type Fields = Partial<ScenarioInput>;
type Pair = [number, number];

/** Most bugs show on a handful of nodes, and small runs are many runs. One network in twenty has any size up to more. */
const USUAL_NODES = [2, 3, 3, 3, 3, 4, 4, 5, 5, 6];
const MOST_NODES = 12;
/** Far more than any sound run on such a network takes, even with LoRa's rests between frames. */
const LIMITS = { steps: 300_000, time: "8y" };
/** `stall` exists to stop Ben-Or from ending, and with a common coin it succeeds. */
const FAIR_ADVERSARIES = Object.keys(ADVERSARIES).filter((name) => name !== "stall");

const WORKLOADS: Partial<Record<Problem, (dice: Dice, nodes: number) => Fields>> = {
  agreement: (dice) => ({
    inputs: dice.pick(["split", "split", "split", "random", "random", "unanimous"] as const),
    ...dice.maybe(0.5, () => ({ instances: dice.between(2, 4) })),
  }),
  deadline: (dice, nodes) => ({
    rumors: {
      count: dice.between(1, 3),
      every: dice.between(1, 24),
      deadline: Math.round(dice.scale(1, 128)),
      sources: dice.between(1, nodes),
      staggered: dice.chance(0.5),
      ...dice.maybe(0.5, () => ({ destinations: dice.between(1, nodes) })),
    },
  }),
};

/** Some of these fields may not suit the protocol. The caller drops those that its plan refuses. */
export function drawSetting(protocol: Protocol, dice: Dice, given: Fields): ScenarioInput {
  const fewestNodes = Math.max(given.crashes ?? 0, given.faultBound ?? 0) * protocol.assumes.faultDivisor + 1;
  const nodes = Math.max(
    Math.min(fewestNodes, MOST_NODES),
    dice.chance(0.05) ? dice.between(1, MOST_NODES) : dice.pick(USUAL_NODES),
  );
  const radio = given.radio ?? drawRadio(protocol, dice);
  const isComplete = protocol.assumes.topology === "complete";
  const valueBytes = dice.pick([1, 2, 3, 8, 8, 8, 24]);
  return {
    protocol: protocol.id,
    topology: isComplete ? `complete:${nodes}` : drawGraph(nodes, radio !== "paper", dice),
    radio,
    ...(protocol.binary ? {} : { valueBytes }),
    ...dice.maybe(0.4, () => ({ mtu: valueBytes + Math.round(dice.scale(6, 64)) })),
    ...dice.maybe(isComplete ? 0 : 0.2, () => ({ capacity: nodes + dice.pick([1, 30, 300]) })),
    ...dice.maybe(isProvisioned(protocol) ? 0 : 0.4, () => ({ neighbours: dice.between(1, 3) })),
    ...dice.maybe(protocol.options.tau ? 0.7 : 0, () => ({ tau: timeText(dice.scale(100, 1e6)) })),
    ...dice.maybe(protocol.assumes.faultDivisor > 1 ? 0.5 : 0, () => ({ faultBound: mostFaults(protocol, nodes) })),
    ...dice.maybe(radio === "paper" ? 0.6 : 0, () => ({ adversary: dice.pick(FAIR_ADVERSARIES) })),
    ...WORKLOADS[protocol.problem]?.(dice, nodes),
    limits: LIMITS,
  };
}

/** Protocols that assume lossless links meet both of their modules. Lock-step ones promise delivery only on `paper`. */
function drawRadio({ assumes }: Protocol, dice: Dice): string {
  if (dice.chance(assumes.timing === "synchronous" ? 0.85 : assumes.reliableLinks ? 0.3 : 0.1)) return "paper";
  return dice.pick(["esp-now", "esp-now", "esp-now", "802.15.4", "802.15.4", "lora-sf7"]);
}

/** A random tree, from a line to a star, with further links. On a real radio some of those go one way only. */
function drawGraph(nodes: number, mayBeOneWay: boolean, dice: Dice): ScenarioInput["topology"] {
  const parentOf = dice.pick([(node: number) => node - 1, (node: number) => dice.below(node), () => 0]);
  const density = dice.pick([0, 0.2, 0.5, 1]);
  const oneWayShare = mayBeOneWay ? dice.pick([0, 0, 0.5]) : 0;
  const ids = dice.shuffle(Array.from({ length: nodes }, (_, node) => node));
  const links: Pair[] = [];
  const oneWay: Pair[] = [];
  for (let node = 1; node < nodes; node++) {
    const parent = parentOf(node);
    for (let other = 0; other < node; other++) {
      const pair: Pair = [ids[other], ids[node]];
      if (other === parent) links.push(pair);
      else if (dice.chance(density)) (dice.chance(oneWayShare) ? oneWay : links).push(dice.shuffle(pair) as Pair);
    }
  }
  return { nodes, links, ...(oneWay.length > 0 && { oneWay }) };
}
