// A silent protocol cannot wait for a neighbour that it has never heard, however patient it is.
import { partsOf } from "../../network/parts.js";
import type { World } from "../../sim/world.js";

/** A node that starts owes its neighbours this many frames. */
const GREETINGS = 12;

/**
 * Watches a run. The function returned says whether the mesh is joined only by links between strangers: nodes of which
 * the later to start sent all its greetings, and neither has heard the other since.
 */
export function watchStrangers(world: World): () => boolean {
  const { size } = world;
  const sent = new Uint32Array(size);
  const startedAtUs = new Float64Array(size);
  const heardAtUs = new Map<number, number>();
  const linkOf = (a: number, b: number): number => Math.min(a, b) * size + Math.max(a, b);
  world.observe({
    boot(node) {
      sent[node] = 0;
      startedAtUs[node] = world.nowUs;
    },
    send: (node) => void sent[node]++,
    deliver: (from, to) => void heardAtUs.set(linkOf(from, to), world.nowUs),
  });

  const areStrangers = (a: number, b: number): boolean => {
    const later = startedAtUs[a] > startedAtUs[b] ? a : b;
    return sent[later] >= GREETINGS && (heardAtUs.get(linkOf(a, b)) ?? -1) < startedAtUs[later];
  };
  const partsBy = (isLinked: (a: number, b: number) => boolean): number => {
    const { topology } = world.plan;
    const neighbours = topology.neighbours.map((around, a) =>
      around.filter((b) => world.up[a] && world.up[b] && isLinked(a, b)),
    );
    return partsOf({ ...topology, neighbours }).length;
  };
  return () => partsBy((a, b) => !areStrangers(a, b)) > partsBy(() => true);
}
