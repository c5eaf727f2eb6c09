import { counted, formatNumber } from "../units.js";
import { distanceM, shortestTree } from "./geometry.js";
import { type Arc, type Point, type Topology, fromArcs } from "./topology.js";

const SHOWN_PARTS = 6;
const SHOWN_LABELS = 5;

/** The sets of nodes that two-way links join, largest first, each in ascending order. */
export function partsOf({ neighbours }: Topology): number[][] {
  const seen = new Uint8Array(neighbours.length);
  const parts: number[][] = [];
  for (let first = 0; first < neighbours.length; first++) {
    if (seen[first]) continue;
    const part = [first];
    seen[first] = 1;
    for (const node of part) {
      for (const next of neighbours[node]) {
        if (!seen[next]) part.push(next);
        seen[next] = 1;
      }
    }
    parts.push(part.sort((a, b) => a - b));
  }
  return parts.sort((a, b) => b.length - a.length);
}

/** The network of `nodes` alone, numbered afresh in that order, with every link among them. */
export function restrict({ labels, positions, links }: Topology, nodes: number[]): Topology {
  const ids = new Map(nodes.map((node, id) => [node, id]));
  const arcs = nodes.flatMap((node, from) =>
    links[node].filter(({ to }) => ids.has(to)).map(({ to, delivery }): Arc => [from, ids.get(to) as number, delivery]),
  );
  return fromArcs(
    nodes.map((node) => labels[node]),
    arcs,
    positions && nodes.map((node) => positions[node]),
  );
}

/** The least range that links all the points into one network, rounded up to three digits. */
export function joiningRangeM(points: Point[]): number {
  const exactM = Math.max(...shortestTree(points).map(([a, b]) => distanceM(points[a], points[b])));
  if (!(exactM > 0)) return 1;
  const stepM = 10 ** (Math.floor(Math.log10(exactM)) - 2);
  return Number((Math.ceil((exactM * (1 - 1e-10)) / stepM) * stepM).toPrecision(3));
}

/** One line a part, numbered as the `part` field counts them. */
export function describeParts({ labels }: Topology, parts: number[][]): string {
  const lines = parts.slice(0, SHOWN_PARTS).map((part, index) => {
    const names = part.slice(0, SHOWN_LABELS).map((node) => labels[node]);
    const count = counted(part.length, "node");
    return `  part ${index + 1}: ${count} (${names.join(", ")}${part.length > SHOWN_LABELS ? ", ..." : ""})`;
  });
  if (parts.length > SHOWN_PARTS) lines.push(`  and ${formatNumber(parts.length - SHOWN_PARTS)} more`);
  return lines.join("\n");
}
