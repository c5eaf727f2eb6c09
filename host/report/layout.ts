import { type Point, type Topology, isComplete } from "../network/topology.js";
import { Random } from "../random.js";
import { type Place, extentOf } from "./replay.js";

/** More links than this are a grey wash, and slow to draw. */
const MOST_LINKS = 12_000;
const PIVOTS = 200;
const ROUNDS = 30;
const MOST_FLOORS = 16;
const SLANT = 0.4;
const FLOOR_GAP = 0.16;

/** Pairs of which at least one hears the other, or none if there are too many to draw. */
export function linksToDraw({ links, neighbours }: Topology): [number, number][] {
  const pairs: [number, number][] = [];
  for (const [from, heard] of links.entries()) {
    for (const { to } of heard) if (from < to || !neighbours[from].includes(to)) pairs.push([from, to]);
    if (pairs.length > MOST_LINKS) return [];
  }
  return pairs;
}

/** The nodes of each floor of a building, from the lowest. Level ground has none, and nor has terrain. */
export function floorsOf({ positions = [] }: Topology): number[][] {
  const heights = [...new Set(positions.map(([, , z]) => z))].sort((a, b) => a - b);
  if (heights.length < 2 || heights.length > Math.min(MOST_FLOORS, positions.length / 2)) return [];
  return heights.map((height) => [...positions.keys()].filter((node) => positions[node][2] === height));
}

/** Where to draw each node: at its position seen from above, or else where its links suggest. */
export function layOut(topology: Topology): Place[] {
  const { positions, neighbours } = topology;
  const floors = floorsOf(topology);
  if (positions && floors.length > 0) return normalize(stacked(positions, floors));
  if (positions) return normalize(positions.map(([x, y]) => [x, -y]));
  return normalize(isComplete(topology) ? circle(neighbours.length) : levelled(byHops(neighbours)));
}

/** Seen from above, floors would hide each other. So each is slanted, and lifted clear of the one below. */
function stacked(positions: Point[], floors: number[][]): Place[] {
  const plan = normalize(positions.map(([x, y]) => [x, y]));
  const lift = SLANT * extentOf(plan)[1] + FLOOR_GAP;
  const floorOf = new Map(floors.flatMap((nodes, floor) => nodes.map((node) => [node, floor])));
  return plan.map(([x, y], node) => [x + SLANT * y, -SLANT * y - lift * (floorOf.get(node) as number)]);
}

const circle = (nodes: number): Place[] =>
  Array.from({ length: nodes }, (_, node) => [
    Math.sin((2 * Math.PI * node) / nodes),
    -Math.cos((2 * Math.PI * node) / nodes),
  ]);

/**
 * Makes distances on the page match distances in hops, by nudging one pair at a time: stochastic gradient
 * descent on the layout's stress. Large networks keep only their links and the distances to some pivots.
 */
function byHops(neighbours: number[][]): Place[] {
  const random = new Random(1, "layout");
  const places = neighbours.map((): Place => [random.uniform(), random.uniform()]);
  const pivots = random.shuffle(neighbours.map((_, node) => node)).slice(0, PIVOTS);
  const hops = new Map(pivots.map((pivot) => [pivot, hopsFrom(neighbours, pivot)]));
  const widest = Math.max(...[...hops.values()].map((row) => row.reduce((most, count) => Math.max(most, count), 1)));

  const nudge = (a: Place, b: Place, wanted: number, step: number): void => {
    const dx = a[0] - b[0];
    const dy = a[1] - b[1];
    const gap = Math.sqrt(dx * dx + dy * dy) || 1e-9;
    const pull = (Math.min(1, step / wanted ** 2) * (gap - wanted)) / (2 * gap);
    a[0] -= pull * dx;
    a[1] -= pull * dy;
    b[0] += pull * dx;
    b[1] += pull * dy;
  };
  for (let round = 0; round < ROUNDS; round++) {
    const step = widest ** 2 * (0.02 / widest ** 2) ** (round / (ROUNDS - 1));
    for (const pivot of random.shuffle(pivots)) {
      (hops.get(pivot) as Int32Array).forEach((count, node) => {
        if (node !== pivot) nudge(places[pivot], places[node], count < 0 ? widest + 1 : count, step);
      });
    }
    neighbours.forEach((around, node) => around.forEach((other) => nudge(places[node], places[other], 1, step)));
  }
  return places;
}

/** -1 for nodes out of reach. */
function hopsFrom(neighbours: number[][], start: number): Int32Array {
  const hops = new Int32Array(neighbours.length).fill(-1);
  const reached = [start];
  hops[start] = 0;
  for (const node of reached) {
    for (const other of neighbours[node]) {
      if (hops[other] >= 0) continue;
      hops[other] = hops[node] + 1;
      reached.push(other);
    }
  }
  return hops;
}

/** Turned so that the long axis lies across the page. */
function levelled(places: Place[]): Place[] {
  const mean = (term: (place: Place) => number): number =>
    places.reduce((sum, place) => sum + term(place), 0) / places.length;
  const [midX, midY] = [mean(([x]) => x), mean(([, y]) => y)];
  const skew = mean(([x, y]) => (x - midX) * (y - midY));
  const angle =
    Math.atan2(
      2 * skew,
      mean(([x, y]) => (x - midX) ** 2 - (y - midY) ** 2),
    ) / 2;
  return places.map(([x, y]) => [x * Math.cos(angle) + y * Math.sin(angle), y * Math.cos(angle) - x * Math.sin(angle)]);
}

function normalize(places: Place[]): Place[] {
  const [xs, ys] = [places.map(([x]) => x), places.map(([, y]) => y)];
  const [left, top] = [Math.min(...xs), Math.min(...ys)];
  const span = Math.max(Math.max(...xs) - left, Math.max(...ys) - top) || 1;
  const scaled = (length: number): number => Number((length / span).toFixed(4));
  return places.map(([x, y]) => [scaled(x - left), scaled(y - top)]);
}
