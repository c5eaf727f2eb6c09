import { type Plan, optionUs } from "../plan.js";
import type { World } from "../world.js";

/** A mesh that is left alone has this long to converge: many times the longest run of retries, and of beacons. */
const SETTLING_FRAMES = 500_000;
const SETTLING_BEACONS = 400;
/** Trickle's longest interval is three million frame times. */
const PERPETUAL_SETTLING_FRAMES = 100_000_000;
const CHECK_FRAMES = 20;

/** How often an idle node speaks up, or 0 for never. */
export const beaconIntervalUs = (plan: Plan): number => Math.max(optionUs(plan, "beacon"), optionUs(plan, "period"));

export interface Settling {
  /** The nodes never fall silent, by design or because they beacon or sleep. */
  isEndless: boolean;
  /** By now the mesh has had all the time that it can need. */
  settledAtUs: number;
}

/** Ends a run that would not end by itself, once its inputs and faults are over and it `isDone`, or has had its time. */
export function stopOnceSettled(world: World, lastInputUs: number, isDone: () => boolean): Settling {
  const { plan } = world;
  const calmAtUs = Math.max(lastInputUs, lastFaultUs(plan));
  const beaconUs = beaconIntervalUs(plan);
  const isEndless = plan.protocol.perpetual === true || beaconUs > 0;
  const settlingFrames = plan.protocol.perpetual ? PERPETUAL_SETTLING_FRAMES : SETTLING_FRAMES;
  const settledAtUs = calmAtUs + settlingFrames * plan.frameUs + SETTLING_BEACONS * beaconUs;

  const check = (): void => {
    if (world.nowUs >= settledAtUs || isDone()) world.stopped = true;
    const stepUs = Math.max(CHECK_FRAMES * plan.frameUs, (world.nowUs - calmAtUs) / 100);
    world.timers.at(world.nowUs + stepUs, check);
  };
  if (isEndless && plan.scenario.duration === undefined) world.timers.at(calmAtUs + 1, check);
  return { isEndless, settledAtUs };
}

function lastFaultUs({ scenario, faults }: Plan): number {
  const crashesUs = scenario.crashes > 0 ? (scenario.crashWindow ?? 0) : 0;
  if (!scenario.faults) return crashesUs;
  const timesUs = faults.events.flatMap(({ fromUs, untilUs }) => [fromUs, untilUs]).filter(Number.isFinite);
  return Math.max(crashesUs, faults.windowUs, ...timesUs) + faults.maxDelayUs;
}
