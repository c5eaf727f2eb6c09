import type { Dimension } from "../units.js";
import { checkSize } from "./limits.js";
import { type Edge, type Point, type Topology, fromEdges } from "./topology.js";

/** In metres. */
export const LENGTH: Dimension = {
  example: "8 or 8m",
  units: { mm: 1e-3, cm: 0.01, m: 1, km: 1e3, ft: 0.3048 },
  shown: ["mm", "m", "km"],
  bare: true,
};

/** Square roots round alike on every machine, which Math.hypot need not. */
export function distanceM(a: Point, b: Point): number {
  const [x, y, z] = [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
  return Math.sqrt(x * x + y * y + z * z);
}

/** Visits each pair of points that are at most `rangeM` apart, sweeping along the axis on which they spread most. */
export function eachPairWithin(points: Point[], rangeM: number, visit: (a: number, b: number) => void): void {
  const spans = [0, 1, 2].map((axis) => {
    const along = points.map((point) => point[axis]);
    return Math.max(...along) - Math.min(...along);
  });
  const axis = spans.indexOf(Math.max(...spans));
  const order = points.map((_, index) => index).sort((a, b) => points[a][axis] - points[b][axis]);
  for (let first = 0; first < order.length; first++) {
    const from = points[order[first]];
    for (let second = first + 1; second < order.length; second++) {
      const to = points[order[second]];
      if (to[axis] - from[axis] > rangeM) break;
      if (distanceM(from, to) <= rangeM) visit(order[first], order[second]);
    }
  }
}

/** Links the nodes that are at most `rangeM` apart. */
export function fromPositions(labels: string[], points: Point[], rangeM: number): Topology {
  // 0.4 − 0.1 is a little more than 0.3.
  const reachM = rangeM * (1 + 1e-9);
  let links = 0;
  eachPairWithin(points, reachM, () => checkSize(points.length, ++links));
  const edges: Edge[] = [];
  eachPairWithin(points, reachM, (a, b) => edges.push([a, b]));
  return fromEdges(labels, edges, points);
}

/** The links of least total length that join all the points (Prim). */
export function shortestTree(points: Point[]): Edge[] {
  const outside = points.map((point, node) => ({ point, node, nearest: 0, gapM: Infinity }));
  const tree: Edge[] = [];
  for (let joined = outside.shift(); joined !== undefined && outside.length > 0; joined = outside.pop()) {
    let best = 0;
    for (let index = 0; index < outside.length; index++) {
      const other = outside[index];
      const gapM = distanceM(joined.point, other.point);
      if (gapM < other.gapM) {
        other.gapM = gapM;
        other.nearest = joined.node;
      }
      if (other.gapM < outside[best].gapM) best = index;
    }
    tree.push([outside[best].nearest, outside[best].node]);
    [outside[best], outside[outside.length - 1]] = [outside[outside.length - 1], outside[best]];
  }
  return tree;
}
