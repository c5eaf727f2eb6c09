import { Random } from "../../dist/host/random.js";
import { chooseFaulty } from "../../dist/host/sim/faults/crashes.js";
import { Timers } from "../../dist/host/sim/timers.js";
import { REFERENCES } from "./reference.js";

/** The paper's experiment on the reference transcription. It shares only the event queue and the draws with the engine. */
export function runReference({ protocol, neighbours, tauUs, rateBps, crashes, seed }) {
  const random = new Random(seed);
  const timers = new Timers();
  const totals = { packets: 0, rumors: 0, bytes: 0, quiescenceUs: 0 };
  const crashed = new Set();
  const idleAtUs = neighbours.map(() => new Map());
  const draw = (mean) => Math.max(0, random.normal(mean, 0.2 * mean));

  const send = (from, to, message) => {
    const bytes = (protocol === "be" ? 8 : 12) + 8 * message.rumors.length;
    const arrivesUs = Math.max(timers.nowUs, idleAtUs[from].get(to) ?? 0) + (8e6 * bytes) / rateBps;
    idleAtUs[from].set(to, arrivesUs);
    totals.packets++;
    totals.rumors += message.rumors.length;
    totals.bytes += bytes;
    totals.quiescenceUs = Math.max(totals.quiescenceUs, arrivesUs);
    timers.at(arrivesUs, () => {
      if (crashed.has(to)) return;
      nodes[to].receive(from, message);
      step(to);
    });
  };
  const step = (i) => {
    if (crashed.has(i)) return;
    while (nodes[i].deadline <= timers.nowUs) nodes[i].spread(timers.nowUs, (set) => random.pick([...set]));
    if (nodes[i].deadline < Infinity) timers.set(firstTimer + i, nodes[i].deadline);
  };
  const nodes = neighbours.map(
    (around, i) => new REFERENCES[protocol](i, around, draw(tauUs), draw(100), (to, message) => send(i, to, message)),
  );
  const firstTimer = timers.createMany(nodes.length, step);

  for (const i of chooseFaulty(neighbours, crashes, random)) timers.at(10_000 * random.uniform(), () => crashed.add(i));
  nodes.forEach((_, i) => step(i));
  while (timers.nextUs < Infinity) timers.fireNext();
  return totals;
}
