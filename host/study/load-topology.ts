import { decodeText } from "../network/text.js";
import { type Topology, fromEdges } from "../network/topology.js";
import type { Scenario } from "../sim/scenario/schema.js";
import { readBounded } from "./files.js";

/** Whether a scenario's `topology` names a file, which is then relative to the scenario's own folder. */
export const isTopologyFile = (topology: unknown): topology is string =>
  typeof topology === "string" && !/^[a-z]{2,}:/.test(topology);

export function loadTopology({ topology }: Scenario): Topology {
  const edges: [number, number][] = [];
  if (isTopologyFile(topology)) {
    const text = decodeText(readBounded(topology, 2 ** 26), topology);
    for (const [, a, b] of text.matchAll(/^(\d+) (\d+)$/gm)) edges.push([Number(a), Number(b)]);
  } else {
    const [kind, nodes] = String(topology).split(":");
    for (let b = 1; b < Number(nodes); b++)
      for (let a = kind === "complete" ? 0 : b - 1; a < b; a++) edges.push([a, b]);
  }
  const nodes = 1 + edges.reduce((most, edge) => Math.max(most, ...edge), 0);
  return fromEdges(
    Array.from({ length: nodes }, (_, node) => String(node)),
    edges,
  );
}
