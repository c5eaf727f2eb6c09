// The ways in which a drawn scenario can be made smaller. Each gives an ordinary scenario, which may prove invalid.
import type { ScenarioInput } from "../../sim/scenario/schema.js";
import type { FaultEvent } from "./storm.js";

type Name = string | number;
type Inline = { nodes: number; links: [number, number][]; oneWay?: [number, number][] };

/** Without these a scenario would no longer promise calm, or an end. */
const KEPT = ["protocol", "topology", "limits", "seed", "runs", "faults", "until"];
const NODE_KEYS = ["crash", "reboot", "join", "delay", "duplicate", "refuse", "stall", "clock", "twin", "of"] as const;

/** Each way to leave out one field of `fields`, and then one field or item of those in `deeper`. `kept` ones stay. */
function* withOneLess<T extends object>(fields: T, deeper: string[], kept: object = {}): Generator<T> {
  const entries = Object.entries(fields);
  for (const [key] of entries.filter(([name]) => !KEPT.includes(name) && !(name in kept))) {
    const rest = entries.filter(([name]) => name !== key);
    yield (Array.isArray(fields) ? rest.map(([, item]) => item) : Object.fromEntries(rest)) as T;
  }
  for (const [key, inner] of entries.filter(([name]) => deeper.includes(name))) {
    for (const less of withOneLess(inner, deeper)) yield { ...fields, [key]: less };
  }
}

/** Scenarios one step simpler, the boldest first. Fields in `given` are the user's, and stay, but for their faults. */
export function* simpler(scenario: ScenarioInput, given: Partial<ScenarioInput>): Generator<ScenarioInput> {
  const { faults, ...calm } = scenario;
  const { crashes = 0, topology } = scenario;
  // `until` is what ends the loss.
  if (faults && scenario.loss === undefined) yield calm;
  const drawn = ["options", "workload"].filter((key) => !(key in given));
  yield* withOneLess(scenario, ["faults", "events", ...drawn, "publishes"], given);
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
  const publishes = scenario.workload?.publishes?.flatMap(({ node, at }) =>
    node === gone ? [] : { node: moved(node), at },
  );
  return {
    ...scenario,
    topology,
    ...(publishes && { workload: { ...scenario.workload, publishes } }),
    ...(events && { faults: { ...scenario.faults, events } }),
  };
}
