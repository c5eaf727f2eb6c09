import type { Topology } from "../../network/topology.js";
import type { Random } from "../../random.js";
import { type Fault, faultOf } from "./events.js";
import type { FaultPlan } from "./plan.js";

const WRAP_US = { us: 2 ** 32, ms: 2 ** 32 * 1000 };

/** Turns a scenario's counts of faults into faults at nodes and times. */
export function drawFaults(plan: FaultPlan, topology: Topology, random: Random): Fault[] {
  const { fields, windowUs, storage } = plan;
  const all = topology.labels.map((_, node) => node);
  const linked = all.filter((node) => topology.neighbours[node].length > 0);
  const times = (count: number | undefined, draw: (index: number) => Fault): Fault[] =>
    Array.from({ length: count ?? 0 }, (_, index) => draw(index));
  const span = (): { fromUs: number; untilUs: number } => {
    const fromUs = random.uniform() * windowUs;
    return { fromUs, untilUs: fromUs + random.uniform() * (windowUs - fromUs) };
  };
  const shuffled = random.shuffle([...all]);
  const { drift = 0, clockWrap } = fields;

  return [
    ...times(fields.partitions, () => faultOf("partition", drawSide(topology, random), span())),
    ...times(linked.length && fields.oneWayLinks, () => {
      const from = random.pick(linked);
      return faultOf("cut", [from, random.pick(topology.neighbours[from])], span());
    }),
    ...times(fields.lateJoiners, (index) => faultOf("join", [shuffled[index]], span())),
    ...times(fields.reboots, () => {
      const down = span();
      return faultOf("reboot", [random.pick(all)], { ...down, storage, offsetUs: random.uniform() * down.fromUs });
    }),
    ...times(fields.twins, (index) => faultOf("twin", shuffled.slice(all.length - 2 * index - 2).slice(0, 2))),
    ...times(drift || clockWrap ? all.length : 0, (node) =>
      faultOf("clock", [node], {
        drift: drift * (2 * random.uniform() - 1),
        offsetUs: clockWrap ? WRAP_US[clockWrap] - random.below(Math.min(windowUs, WRAP_US[clockWrap])) : 0,
      }),
    ),
  ];
}

/** The nodes nearest to a random one, as a wall or a passing truck would cut them off. Never all of them, if avoidable. */
export function drawSide({ neighbours }: Topology, random: Random): number[] {
  const size = 1 + random.below(neighbours.length - 1);
  const side = new Set([random.below(neighbours.length)]);
  for (const node of side) for (const other of neighbours[node]) if (side.size < size) side.add(other);
  return [...side].sort((a, b) => a - b);
}
