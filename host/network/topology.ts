/** In metres. */
export type Point = readonly [x: number, y: number, z: number];

/** One direction of a link. */
export interface Link {
  to: number;
  /** The share of frames that arrive, before any loss that the scenario adds. */
  delivery: number;
}

/** Who hears whom. Nodes are numbered from 0, and the number is the node's id. Plain data, so that workers can take it. */
export interface Topology {
  labels: string[];
  positions?: Point[];
  /** For each sender, every node that can hear it, in ascending order. */
  links: Link[][];
  /** For each node, those joined to it in both directions, in ascending order. */
  neighbours: number[][];
}

/** A topology of perfect two-way links. */
export function fromEdges(labels: string[], edges: Iterable<readonly [number, number]>, positions?: Point[]): Topology {
  const sets = labels.map(() => new Set<number>());
  for (const [a, b] of edges) {
    sets[a].add(b);
    sets[b].add(a);
  }
  const neighbours = sets.map((set) => [...set].sort((a, b) => a - b));
  return { labels, positions, neighbours, links: neighbours.map((ids) => ids.map((to) => ({ to, delivery: 1 }))) };
}

export const isComplete = ({ neighbours }: Topology): boolean =>
  neighbours.every((ids) => ids.length === neighbours.length - 1);
