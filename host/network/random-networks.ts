import type { Random } from "../random.js";
import { distanceM, eachPairWithin, shortestTree } from "./geometry.js";
import { type Edge, type Point, type Topology, fromEdges, numbered } from "./topology.js";

/** Generated networks have about one node in each square of this side. */
export const SPACING_M = 10;

const TRIALS_PER_LINK = 400;
const MAX_TRIALS = 10_000_000;

const scatter = (nodes: number, random: Random): Point[] => {
  const coordinate = (): number => Math.round(random.uniform() * SPACING_M * Math.sqrt(nodes) * 1000) / 1000;
  return Array.from({ length: nodes }, () => [coordinate(), coordinate(), 0]);
};

/** The range within which a node far from the border has `degree` others, on average. */
const rangeFor = (degree: number): number => SPACING_M * Math.sqrt(degree / Math.PI);

const keyOf = ([a, b]: Edge): number => Math.min(a, b) * 2 ** 15 + Math.max(a, b);

/** Random points with their closest pairs linked. Where that would leave a gap, the shortest link across it comes first. */
export function disk(nodes: number, links: number, random: Random): Topology {
  const points = scatter(nodes, random);
  const tree = shortestTree(points);
  const inTree = new Set(tree.map(keyOf));
  let others: [number, number, number][] = [];
  for (let rangeM = rangeFor((2 * links) / nodes); tree.length + others.length < links; rangeM *= 1.1) {
    others = [];
    eachPairWithin(points, rangeM, (a, b) => {
      if (!inTree.has(keyOf([a, b]))) others.push([a, b, distanceM(points[a], points[b])]);
    });
  }
  const closest = others.sort((one, other) => one[2] - other[2]).slice(0, links - tree.length);
  return fromEdges(numbered(nodes), [...tree, ...closest.map(([a, b]): Edge => [a, b])], points);
}

/** The gossip paper's network (section IV): a random graph, rewired to short links with every degree kept. */
export function spatial(nodes: number, links: number, random: Random): Topology {
  const points = scatter(nodes, random);
  const graph = new Rewiring(fromEdges(numbered(nodes), connectedRandomGraph(nodes, links, random)).neighbours);
  const nearby = points.map((): number[] => []);
  eachPairWithin(points, rangeFor(24 + (4 * links) / nodes), (a, b) => {
    nearby[a].push(b);
    nearby[b].push(a);
  });
  const length = (a: number, b: number): number => distanceM(points[a], points[b]);

  // Only links that pass near each other gain from a swap, so the second is drawn near the first.
  const trials = Math.min(links * TRIALS_PER_LINK, MAX_TRIALS);
  for (let trial = 0; trial < trials; trial++) {
    const a = random.below(nodes);
    const c = nearby[a].length > 0 ? random.pick(nearby[a]) : random.below(nodes);
    const b = random.pick(graph.around[a]);
    const d = random.pick(graph.around[c]);
    if (a === c || a === d || b === c || b === d) continue;
    const straight = length(a, c) + length(b, d);
    const crossed = length(a, d) + length(b, c);
    if (Math.min(straight, crossed) >= length(a, b) + length(c, d)) continue;
    if (straight <= crossed) graph.swap(a, b, c, d);
    else graph.swap(a, b, d, c);
  }
  return fromEdges(
    numbered(nodes),
    graph.around.flatMap((ids, a) => ids.filter((b) => a < b).map((b): Edge => [a, b])),
    points,
  );
}

/** G(n, m). A large sparse one is hardly ever connected, so links that close a cycle are moved to join its parts. */
function connectedRandomGraph(nodes: number, links: number, random: Random): Edge[] {
  const parents = Array.from({ length: nodes }, (_, node) => node);
  const rootOf = (node: number): number => {
    while (parents[node] !== node) node = parents[node] = parents[parents[node]];
    return node;
  };
  const forest: Edge[] = [];
  const join = ([a, b]: Edge): boolean => {
    if (rootOf(a) === rootOf(b)) return false;
    parents[rootOf(a)] = rootOf(b);
    forest.push([a, b]);
    return true;
  };
  const draw = (): Edge => [random.below(nodes), random.below(nodes)];

  const drawn = new Set<number>();
  const spare: Edge[] = [];
  while (drawn.size < links) {
    const edge = draw();
    if (edge[0] === edge[1] || drawn.has(keyOf(edge))) continue;
    drawn.add(keyOf(edge));
    if (!join(edge)) spare.push(edge);
  }
  while (forest.length < nodes - 1) if (join(draw())) spare.pop();
  return [...forest, ...spare];
}

/** A connected graph whose links can trade ends. */
class Rewiring {
  private readonly marks: Int32Array;
  private searches = 0;

  constructor(readonly around: number[][]) {
    this.marks = new Int32Array(around.length);
  }

  /** Turns a–b and c–d into a–c and b–d, unless that doubles a link or splits the graph. */
  swap(a: number, b: number, c: number, d: number): void {
    if (this.around[a].includes(c) || this.around[b].includes(d)) return;
    this.trade(a, b, c, d);
    if (!this.joined(a, b)) this.trade(a, c, b, d);
  }

  private trade(a: number, b: number, c: number, d: number): void {
    const { around } = this;
    around[a][around[a].indexOf(b)] = c;
    around[b][around[b].indexOf(a)] = d;
    around[c][around[c].indexOf(d)] = a;
    around[d][around[d].indexOf(c)] = b;
  }

  /** Searches from both ends in turn, which soon meets or soon runs out. */
  private joined(a: number, b: number): boolean {
    const { marks } = this;
    const mark = ++this.searches;
    const queues = [[a], [b]];
    marks[a] = mark;
    marks[b] = -mark;
    for (let step = 0; ; step++) {
      const queue = queues[step & 1];
      const own = step & 1 ? -mark : mark;
      if (step >> 1 >= queue.length) return false;
      for (const next of this.around[queue[step >> 1]]) {
        if (marks[next] === -own) return true;
        if (marks[next] !== own) queue.push(next);
        marks[next] = own;
      }
    }
  }
}
