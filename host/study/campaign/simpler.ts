// The ways in which a drawn scenario can be made smaller. Each gives an ordinary scenario, which may prove invalid.
import type { ScenarioInput } from "../../sim/scenario/schema.js";
import type { FaultEvent } from "./storm.js";

type Name = string | number;
type Inline = { nodes: number; links: [number, number][]; oneWay?: [number, number][] };

/** Without these a scenario would no longer promise calm, or an end. */
const KEPT = ["protocol", "topology", "radio", "limits", "duration", "seed", "runs", "faults", "until", "events"];
const NODE_KEYS = ["reboot", "join", "delay", "duplicate", "refuse", "stall", "clock", "twin", "of"] as const;

const without = <T extends object>(fields: T, key: string): T =>
  Object.fromEntries(Object.entries(fields).filter(([name]) => name !== key)) as T;

const droppable = (fields: object): string[] => Object.keys(fields).filter((key) => !KEPT.includes(key));

/** Scenarios one step simpler, the boldest first. Fields in `given` are the user's, and stay. */
export function* simpler(scenario: ScenarioInput, given: Partial<ScenarioInput>): Generator<ScenarioInput> {
  const { faults = {}, crashes = 0, topology } = scenario;
  const events = faults.events ?? [];
  const withEvents = (list: FaultEvent[]): ScenarioInput => ({
    ...scenario,
    faults: list.length > 0 ? { ...faults, events: list } : without(faults, "events"),
  });
  if (faults.events) yield withEvents([]);
  for (const key of droppable(faults)) yield { ...scenario, faults: without(faults, key) };
  for (const key of droppable(scenario)) if (!(key in given)) yield without(scenario, key);
  for (const event of events) yield withEvents(events.filter((other) => other !== event));
  if (crashes > 1 && given.crashes === undefined) yield { ...scenario, crashes: crashes - 1 };
  if (given.topology !== undefined) return;

  const nodes = typeof topology === "string" ? Number(topology.split(":")[1]) : (topology.nodes as number);
  for (let node = nodes - 1; node >= 0 && nodes > 1; node--) yield withoutNode(scenario, node, nodes);
  if (typeof topology === "string") return;
  for (const key of ["oneWay", "links"] as const) {
    for (const link of topology[key] ?? []) {
      yield { ...scenario, topology: { ...topology, [key]: topology[key]?.filter((other) => other !== link) } };
    }
  }
}

/** Takes a node out of a drawn network, with its links and faults. Later nodes move down by one. */
function withoutNode(scenario: ScenarioInput, gone: number, nodes: number): ScenarioInput {
  const moved = (node: Name): number => Number(node) - (Number(node) > gone ? 1 : 0);
  const keep = (pairs: [number, number][]): [number, number][] =>
    pairs.filter((pair) => !pair.includes(gone)).map(([a, b]) => [moved(a), moved(b)]);
  const moveEvent = (event: FaultEvent): FaultEvent[] => {
    const { partition, cut } = event;
    if (cut) return keep([cut as [number, number]]).map((pair) => ({ ...event, cut: pair }));
    if (partition) {
      const side = partition.filter((node) => node !== gone).map(moved);
      return side.length > 0 ? [{ ...event, partition: side }] : [];
    }
    const keys = NODE_KEYS.filter((key) => event[key] !== undefined);
    if (keys.some((key) => event[key] === gone)) return [];
    return [{ ...event, ...Object.fromEntries(keys.map((key) => [key, moved(event[key] as Name)])) }];
  };

  const { links, oneWay } = scenario.topology as Inline;
  const topology = links
    ? { nodes: nodes - 1, links: keep(links), ...(oneWay && { oneWay: keep(oneWay) }) }
    : `complete:${nodes - 1}`;
  const events = scenario.faults?.events?.flatMap(moveEvent);
  return { ...scenario, topology, faults: { ...scenario.faults, ...(events && { events }) } };
}
