import { BROADCAST } from "../../runtime/abi.js";
import { chooseFaulty } from "../faults/crashes.js";
import type { World } from "../world.js";

const LEAST_LIFE_SPAN = 8;

/**
 * Crashes the scenario's number of nodes while an agreement is under way, whatever its pace. Each dies sending a frame:
 * the one drawn for it, or the first after it decides. Where links are private, that frame reaches only some neighbours.
 * Call it once the medium is in place.
 */
export function crashInMidBroadcast(world: World): void {
  const { scenario, topology, radio, frameUs } = world.plan;
  if (scenario.crashes === 0) return;
  const random = world.random("crashes");
  const lastInstance = (scenario.instances ?? 1) - 1;
  // Short and long lives are both common, on a logarithmic scale.
  const span = Math.max(LEAST_LIFE_SPAN, world.size) * (lastInstance + 1);
  const framesLeft = new Map<number, number>();
  for (const node of chooseFaulty(topology.neighbours, scenario.crashes, random)) {
    framesLeft.set(node, Math.floor(span ** random.uniform()));
  }
  const kill = (node: number): void => void (framesLeft.delete(node) && world.kill(node));

  const { medium } = world;
  const send = medium.send.bind(medium);
  medium.send = (from, to, frame) => {
    const left = framesLeft.get(from);
    if (left === undefined) return send(from, to, frame);
    framesLeft.set(from, left - 1);
    if (left > 1) return send(from, to, frame);
    if (radio.kind !== "paper") {
      // One packet serves every listener. It is cut short, or the radio's losses pick those who hear it.
      send(from, to, frame);
      return world.timers.at(world.nowUs + random.uniform() * frameUs, () => kill(from));
    }
    const listeners = to === BROADCAST ? random.shuffle([...topology.neighbours[from]]) : [to];
    for (const listener of listeners.slice(0, random.below(listeners.length))) {
      send(from, listener, world.frames.copy(frame));
    }
    world.frames.release(frame);
    kill(from);
  };

  world.observe({
    change(node, { tag }) {
      if (tag < lastInstance || !framesLeft.has(node)) return;
      framesLeft.set(node, 1);
      // A decider may have nothing more to say.
      world.timers.at(world.nowUs + frameUs, () => kill(node));
    },
  });
}
