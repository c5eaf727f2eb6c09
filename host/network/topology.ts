/** In metres. */
export type Point = readonly [x: number, y: number, z: number];

/** One direction of a link. Senders may share one, so replace it rather than change it. */
export interface Link {
  readonly to: number;
  /** The share of frames that arrive, before any loss that the scenario adds. */
  readonly delivery: number;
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

/** A perfect two-way link. */
export type Edge = readonly [a: number, b: number];
/** One direction of a link, with its sender. */
export type Arc = readonly [from: number, to: number, delivery: number];

/** The labels of nodes that go by their ids. */
export const numbered = (nodes: number): string[] => Array.from({ length: nodes }, (_, node) => String(node));

/** A topology of perfect two-way links. Repeats, and links from a node to itself, are left out. */
export function fromEdges(labels: string[], edges: Iterable<Edge>, positions?: Point[]): Topology {
  const lists = labels.map((): number[] => []);
  for (const [a, b] of edges) {
    if (a === b) continue;
    lists[a].push(b);
    lists[b].push(a);
  }
  const neighbours = lists.map((ids) => ids.sort((a, b) => a - b).filter((id, index) => id !== ids[index - 1]));
  const perfect = labels.map((_, to) => ({ to, delivery: 1 }));
  return { labels, positions, neighbours, links: neighbours.map((ids) => ids.map((to) => perfect[to])) };
}

/** A topology of measured links. Of two arcs with the same ends the later stands, and one that delivers nothing is no link. */
export function fromArcs(labels: string[], arcs: Iterable<Arc>, positions?: Point[]): Topology {
  const heard = labels.map(() => new Map<number, number>());
  for (const [from, to, delivery] of arcs) {
    if (delivery > 0 && from !== to) heard[from].set(to, delivery);
    else heard[from].delete(to);
  }
  const links = heard.map((by) => [...by].map(([to, delivery]) => ({ to, delivery })).sort((a, b) => a.to - b.to));
  const neighbours = links.map((out, from) => out.map(({ to }) => to).filter((to) => heard[to].has(from)));
  return { labels, positions, links, neighbours };
}

export const isComplete = ({ neighbours }: Topology): boolean =>
  neighbours.every((ids) => ids.length === neighbours.length - 1);

/** Two-way links, each counted once. */
export const linkCount = ({ neighbours }: Topology): number => neighbours.reduce((sum, ids) => sum + ids.length, 0) / 2;
