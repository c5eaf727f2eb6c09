import { TIME, formatQuantity } from "../units.js";
import type { Plan } from "./plan.js";
import type { World } from "./world.js";

/** What a lock-step module says of its own rounds. Both are 0 for any other module. */
export interface Schedule {
  roundUs: number;
  /** The rounds that a run takes when nothing fails. */
  plannedRounds: number;
}

const schedules = new WeakMap<Plan, Schedule>();

/** Asks a scratch node, once for each plan. */
export function scheduleOf(plan: Plan): Schedule {
  let schedule = schedules.get(plan);
  if (!schedule) {
    const { instance, configs, stateBytes } = plan;
    const [io, state] = [instance.allocateIo(plan.ioBytes), instance.allocate(stateBytes[0])];
    instance.init(state, stateBytes[0], io, configs[0], 0);
    schedule = {
      roundUs: instance.counter(state, io, "roundUs"),
      plannedRounds: instance.counter(state, io, "plannedRounds"),
    };
    schedules.set(plan, schedule);
  }
  return schedule;
}

/** Measures a lock-step protocol round by round. A late frame breaks the assumption of a synchronous one. */
export function watchRounds(world: World): void {
  const { protocol } = world.plan;
  const { roundUs } = scheduleOf(world.plan);
  if (roundUs === 0) return;
  const counts = { lateFrames: 0, fallbacks: 0 };
  // A node that comes back with its saved state brings its counts with it.
  const add = (node: number, sign: number): void => {
    counts.lateFrames += sign * world.counter(node, "lateFrames");
    counts.fallbacks += sign * world.counter(node, "fallbacks");
  };
  let [round, packets, peakPackets] = [0, 0, 0];
  world.observe({
    boot: (node, restored) => void (restored && add(node, -1)),
    crash: (node) => add(node, 1),
    transmit: () => {
      if (world.nowUs >= (round + 1) * roundUs) [round, packets] = [Math.floor(world.nowUs / roundUs), 0];
      if (++packets > peakPackets) peakPackets = packets;
    },
    finish: ({ totals }) => {
      for (const node of world.upNodes()) add(node, 1);
      totals.roundUs = roundUs;
      totals.busyRounds = Math.ceil(world.quietAtUs / roundUs);
      totals.peakRoundPackets = peakPackets;
      totals.lateFrames = counts.lateFrames;
      totals.fallbackShare = counts.fallbacks > 0 ? 1 : 0;
      if (counts.lateFrames > 0 && protocol.assumes.timing === "synchronous") {
        const broken = `${counts.lateFrames} frames missed their round, which ${protocol.id} assumes that none does`;
        world.violate("synchrony", `${broken}. A round (options.round) is ${formatQuantity(roundUs, TIME)}`);
      }
    },
  });
}
