import { InputError, suggest } from "../errors.js";
import { Random } from "../random.js";
import { formatNumber } from "../units.js";
import { checkSize } from "./limits.js";
import { SPACING_M, disk, spatial } from "./random-networks.js";
import { type Edge, type Point, type Topology, fromEdges, numbered } from "./topology.js";

interface Generator {
  usage: string;
  /** Matches what follows the name, and captures its numbers. */
  shape: RegExp;
  /** Nodes and links, known before anything is built. */
  size(first: number, second: number): [nodes: number, links: number];
  build(nodes: number, links: number, random: Random, first: number): Topology;
}

const ONE = /^(\d+)$/;
const times = <T>(count: number, make: (index: number) => T): T[] => Array.from({ length: count }, (_, i) => make(i));
const allPairs = (nodes: number): number => (nodes * (nodes - 1)) / 2;

function circle(nodes: number): Point[] {
  const radiusM = SPACING_M * Math.max(1, nodes / (2 * Math.PI));
  const at = (share: number): number => Math.round(radiusM * share * 1000) / 1000 + 0;
  return times(nodes, (node) => {
    const angle = (2 * Math.PI * node) / nodes;
    return [at(1 + Math.cos(angle)), at(1 + Math.sin(angle)), 0];
  });
}

function grid(nodes: number, width: number): Topology {
  const edges: Edge[] = [];
  for (let node = 0; node < nodes; node++) {
    if (node % width > 0) edges.push([node - 1, node]);
    if (node >= width) edges.push([node - width, node]);
  }
  const place = (node: number): Point => [(node % width) * SPACING_M, Math.floor(node / width) * SPACING_M, 0];
  return fromEdges(numbered(nodes), edges, times(nodes, place));
}

function ring(nodes: number): Topology {
  const edges = times(nodes, (node): Edge => [node, (node + 1) % nodes]);
  return fromEdges(numbered(nodes), edges, circle(nodes));
}

function star(nodes: number): Topology {
  const rim = circle(nodes - 1);
  const centreM = rim[0]?.[1] ?? 0;
  const edges = times(nodes, (node): Edge => [0, node]);
  return fromEdges(numbered(nodes), edges, [[centreM, centreM, 0], ...rim]);
}

function complete(nodes: number): Topology {
  function* edges(): Iterable<Edge> {
    for (let a = 0; a < nodes; a++) for (let b = a + 1; b < nodes; b++) yield [a, b];
  }
  return fromEdges(numbered(nodes), edges(), circle(nodes));
}

const GENERATORS: Record<string, Generator> = {
  spatial: { usage: "NODES:LINKS", shape: /^(\d+):(\d+)$/, size: (nodes, links) => [nodes, links], build: spatial },
  disk: {
    usage: "NODES:DEGREE",
    shape: /^(\d+):(\d+(?:\.\d+)?)$/,
    size: (nodes, degree) => [nodes, Math.round((nodes * degree) / 2)],
    build: disk,
  },
  grid: {
    usage: "WxH",
    shape: /^(\d+)[x×X](\d+)$/,
    size: (width, height) => [width * height, 2 * width * height - width - height],
    build: (nodes, _links, _random, width) => grid(nodes, width),
  },
  line: { usage: "N", shape: ONE, size: (nodes) => [nodes, nodes - 1], build: (nodes) => grid(nodes, nodes) },
  ring: { usage: "N", shape: ONE, size: (nodes) => [nodes, Math.min(nodes, allPairs(nodes))], build: ring },
  star: { usage: "N", shape: ONE, size: (nodes) => [nodes, nodes - 1], build: star },
  complete: { usage: "N", shape: ONE, size: (nodes) => [nodes, allPairs(nodes)], build: complete },
};

/** Whether `spec` has a generator's form. A drive letter, as in `C:\`, does not. */
export const isGenerator = (spec: string): boolean => /^[a-z]{2,}:[^/\\]*$/i.test(spec);

/** A connected network with positions, from a spec such as `grid:5x4`. */
export function generate(spec: string, seed: number): Topology {
  const name = spec.slice(0, spec.indexOf(":"));
  if (!Object.hasOwn(GENERATORS, name)) {
    throw new InputError(`unknown generator "${name}". ${suggest(name, Object.keys(GENERATORS))}`);
  }
  const { usage, shape, size, build } = GENERATORS[name];
  const numbers = shape.exec(spec.slice(name.length + 1));
  if (!numbers) throw new InputError(`expected ${name}:${usage}, not "${spec}"`);
  const [nodes, links] = size(Number(numbers[1]), Number(numbers[2]));
  if (!(nodes >= 1)) throw new InputError(`${spec} has no nodes`);
  checkSize(nodes, links);
  if (links < nodes - 1 || links > allPairs(nodes)) {
    const [has, least, most] = [links, nodes - 1, allPairs(nodes)].map(formatNumber);
    throw new InputError(
      `${spec} has ${has} links, and a connected network of that many nodes has ${least} to ${most}`,
    );
  }
  return build(nodes, links, new Random(seed, "topology"), Number(numbers[1]));
}
