import { SharedMedium } from "../media/shared.js";
import type { World } from "../world.js";
import type { Fault } from "./events.js";

/** A stretch of time in which some links carry nothing. */
interface Outage {
  fromUs: number;
  untilUs: number;
  crosses: (from: number, to: number) => boolean;
}

/**
 * Delays and repeats frames between the radio and the module, and cuts links. A shared medium loses what is sent over a
 * cut link. A lossless one holds it until the link is mended, and does the same for a node that has yet to join.
 */
export function disturbDeliveries(world: World, faults: Fault[]): void {
  const { medium, timers, frames } = world;
  const { fields, calmAtUs, maxDelayUs } = world.plan.faults;
  const { delays = 0, duplicates = 0 } = fields;
  const isShared = medium instanceof SharedMedium;
  const outages = faults.flatMap((fault) => (isShared && fault.kind === "join" ? [] : outagesOf(fault)));
  if (isShared) for (const outage of outages) cutLinks(world, medium, outage);
  const holds = isShared ? [] : outages.sort((a, b) => a.fromUs - b.fromUs);
  const spans = faults.filter(({ kind }) => kind === "delay" || kind === "duplicate");
  if (delays + duplicates + holds.length + spans.length === 0) return;

  const random = world.random("deliveries");
  const arriveAt = (earliestUs: number, from: number, to: number, frame: number): void => {
    const arrivesUs = releaseUs(holds, from, to, earliestUs);
    if (arrivesUs === Infinity) return;
    frames.retain(frame);
    timers.at(arrivesUs, () => {
      world.quietAtUs = Math.max(world.quietAtUs, arrivesUs);
      world.arrive(from, to, frame);
      frames.release(frame);
    });
  };
  world.detour = (from, to, frame) => {
    const { nowUs } = timers;
    if (nowUs >= calmAtUs) return false;
    let lateUs = random.chance(delays) ? random.uniform() * maxDelayUs : 0;
    if (random.chance(duplicates)) arriveAt(nowUs + random.uniform() * maxDelayUs, from, to, frame);
    for (const { kind, nodes, fromUs, untilUs, offsetUs } of spans) {
      if (nodes[0] !== from || nowUs < fromUs || nowUs >= untilUs) continue;
      if (kind === "delay") lateUs += offsetUs;
      else arriveAt(nowUs + offsetUs, from, to, frame);
    }
    if (lateUs === 0 && releaseUs(holds, from, to, nowUs) === nowUs) return false;
    arriveAt(nowUs + lateUs, from, to, frame);
    return true;
  };
}

function outagesOf({ kind, nodes, fromUs, untilUs }: Fault): Outage[] {
  if (kind === "join") return [{ fromUs: 0, untilUs: fromUs, crosses: (_from, to) => to === nodes[0] }];
  if (kind === "cut") return [{ fromUs, untilUs, crosses: (from, to) => from === nodes[0] && to === nodes[1] }];
  if (kind !== "partition") return [];
  const side = new Set(nodes);
  return [{ fromUs, untilUs, crosses: (from, to) => side.has(from) !== side.has(to) }];
}

function cutLinks({ timers }: World, { links }: SharedMedium, { fromUs, untilUs, crosses }: Outage): void {
  if (fromUs === 0) links.cut(crosses, 1);
  else timers.at(fromUs, () => links.cut(crosses, 1));
  if (untilUs < Infinity) timers.at(untilUs, () => links.cut(crosses, -1));
}

/** The first time from `timeUs` on at which the link is whole. `outages` are in the order of their starts. */
function releaseUs(outages: Outage[], from: number, to: number, timeUs: number): number {
  for (const { fromUs, untilUs, crosses } of outages) {
    if (fromUs <= timeUs && timeUs < untilUs && crosses(from, to)) timeUs = untilUs;
  }
  return timeUs;
}
