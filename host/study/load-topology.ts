import { generate, isGenerator } from "../network/generators.js";
import { fromInline } from "../network/inline.js";
import { describeParts, partsOf, restrict } from "../network/parts.js";
import { decodeText } from "../network/text.js";
import { type Edge, type Topology, fromEdges, numbered } from "../network/topology.js";
import { FieldError, inField } from "../sim/scenario/parse.js";
import type { Scenario } from "../sim/scenario/schema.js";
import { readBounded } from "./files.js";

/** Whether a scenario's `topology` names a file, which is then relative to the scenario's own folder. */
export const isTopologyFile = (topology: unknown): topology is string =>
  typeof topology === "string" && !isGenerator(topology);

export function loadTopology({ topology, topologySeed, part, force }: Scenario): Topology {
  const whole = inField(["topology"], () => {
    if (typeof topology !== "string") return fromInline(topology);
    if (isGenerator(topology)) return generate(topology, topologySeed);
    const text = decodeText(readBounded(topology, 2 ** 26), topology);
    const edges = [...text.matchAll(/^(\d+) (\d+)$/gm)].map(([, a, b]): Edge => [Number(a), Number(b)]);
    return fromEdges(numbered(1 + Math.max(...edges.flat())), edges);
  });
  const parts = partsOf(whole);
  if (part !== undefined) {
    if (part > parts.length) throw new FieldError(["part"], `the network has only ${parts.length}`);
    return restrict(whole, parts[part - 1]);
  }
  if (parts.length === 1 || force) return whole;
  throw new FieldError(["topology"], `the network is disconnected:\n${describeParts(whole, parts)}`);
}
