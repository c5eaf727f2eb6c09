import type { Random } from "../../random.js";
import { crashInMidBroadcast } from "../adversaries/mid-broadcast.js";
import { scheduleOf } from "../rounds.js";
import type { World } from "../world.js";
import { crashMidRound } from "./mid-round.js";

const PAPER_WINDOW_US = 10_000;
/** On a real radio the window spans the busy part of an exchange, so that nodes die holding half-spread values. */
const WINDOW_FRAMES = 200;

/** Crashes the scenario's number of nodes, for good, at uniform times, or by default within the rounds of a protocol that has them. */
export function scheduleCrashes(world: World): void {
  const { scenario, topology, radio, frameUs } = world.plan;
  const windowUs = scenario.crashWindow ?? (radio.kind === "paper" ? PAPER_WINDOW_US : WINDOW_FRAMES * frameUs);
  const random = world.random("crashes");
  const hasRounds = scheduleOf(world.plan).roundUs > 0;
  const isAgreement = world.plan.protocol.problem === "agreement";
  if (isAgreement && !hasRounds && scenario.crashWindow === undefined) return crashInMidBroadcast(world);
  const faulty = chooseFaulty(topology.neighbours, scenario.crashes, random);
  if (hasRounds && scenario.crashWindow === undefined) return crashMidRound(world, faulty, random);
  for (const node of faulty) world.timers.at(random.uniform() * windowUs, () => world.kill(node));
}

/** Draws nodes one by one, skipping any whose loss would cut the rest apart. Some node can always go. */
export function chooseFaulty(neighbours: number[][], count: number, random: Random): number[] {
  const faulty: number[] = [];
  const candidates = neighbours.map((_, node) => node);
  const marks = new Float64Array(neighbours.length);
  for (let attempt = 1; faulty.length < count; attempt++) {
    const place = random.below(candidates.length);
    const node = candidates[place];
    if (cutsNeighboursApart(neighbours, node, marks, attempt)) continue;
    marks[node] = Infinity;
    faulty.push(node);
    candidates.splice(place, 1);
  }
  return faulty;
}

/** A node is closed to this search if its mark is at least `attempt`. Faulty nodes are closed to all. */
function cutsNeighboursApart(neighbours: number[][], node: number, marks: Float64Array, attempt: number): boolean {
  const around = neighbours[node].filter((other) => marks[other] < attempt);
  if (around.length < 2) return false;
  const reached = [around[0]];
  marks[node] = marks[around[0]] = attempt;
  for (let next = 0; next < reached.length; next++) {
    for (const other of neighbours[reached[next]]) {
      if (marks[other] >= attempt) continue;
      marks[other] = attempt;
      reached.push(other);
    }
    while (around.length > 0 && marks[around[around.length - 1]] === attempt) around.pop();
    if (around.length === 0) return false;
  }
  return true;
}
