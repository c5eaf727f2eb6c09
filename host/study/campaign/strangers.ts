// A silent protocol cannot wait for a neighbour that it has never heard, however patient it is.
import { partsOf } from "../../network/parts.js";
import type { World } from "../../sim/world.js";

/** A node that starts owes its neighbours this many frames. */
const GREETINGS = 12;

/**
 * Watches a run. The function returned says whether the mesh is joined only by links between strangers: nodes of which
 * one has not heard the other since it started, though the later to start greeted, and any greeting heard was answered.
 */
export function watchStrangers(world: World): () => boolean {
  const { size } = world;
  const sent = new Uint32Array(size);
  const startedAtUs = new Float64Array(size);
  const sentAtUs = new Float64Array(size).fill(-1);
  const heardAtUs = new Map<number, number>();
  world.observe({
    boot(node) {
      sent[node] = 0;
      startedAtUs[node] = world.nowUs;
    },
    send(node) {
      sent[node]++;
      sentAtUs[node] = world.nowUs;
    },
    deliver: (from, to) => void heardAtUs.set(from * size + to, world.nowUs),
  });

  const hasMissed = (listener: number, speaker: number): boolean => {
    const sinceUs = startedAtUs[listener];
    const wasHeard = (from: number, to: number): boolean => (heardAtUs.get(from * size + to) ?? -1) >= sinceUs;
    const later = sinceUs > startedAtUs[speaker] ? listener : speaker;
    const didItsPart = sentAtUs[speaker] >= sinceUs || !wasHeard(listener, speaker);
    return !wasHeard(speaker, listener) && sent[later] >= GREETINGS && didItsPart;
  };
  const areStrangers = (a: number, b: number): boolean => hasMissed(a, b) || hasMissed(b, a);
  const partsBy = (isLinked: (a: number, b: number) => boolean): number => {
    const { topology } = world.plan;
    const neighbours = topology.neighbours.map((around, a) =>
      around.filter((b) => world.up[a] && world.up[b] && isLinked(a, b)),
    );
    return partsOf({ ...topology, neighbours }).length;
  };
  return () => partsBy((a, b) => !areStrangers(a, b)) > partsBy(() => true);
}
