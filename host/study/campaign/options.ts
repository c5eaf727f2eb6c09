import type { OptionValues } from "../../runtime/options.js";
import type { Protocol, ProtocolOption } from "../../runtime/protocol.js";
import { type Dice, timeText } from "./dice.js";

type Range = [chance: number, least: number, most: number];

/**
 * The options that a guarantee does not depend on, each with its range: durations in frame times. The others, such as a
 * round's length or a limit on retries, keep their defaults.
 */
const RANGES: Record<ProtocolOption["kind"], Record<string, Range | undefined>> = {
  duration: {
    pace: [0.3, 8, 200],
    beacon: [0.3, 200, 5000],
    period: [0.15, 4000, 40_000],
    imin: [0.3, 8, 200],
    timeout: [0.3, 1, 200],
    start: [0.2, 0.1, 100],
    step: [0.3, 0.5, 50],
  },
  count: {
    doublings: [0.3, 2, 8],
    redundancy: [0.3, 1, 3],
    fanout: [0.3, 1, 6],
    instances: [0.4, 1, 3],
    period: [0.3, 1, 6],
    degree: [0.3, 1, 4],
    coordinators: [0.3, 1, 6],
    intermediaries: [0.3, 1, 6],
    groups: [0.3, 1, 4],
    repeats: [0.3, 1, 4],
    floodRounds: [0.3, 1, 4],
    linkFrames: [0.4, 1, 3],
  },
  flag: {},
};

export function drawOptions({ options }: Protocol, frameUs: number, dice: Dice): OptionValues {
  const values: OptionValues = {};
  for (const [name, { kind }] of Object.entries(options)) {
    const [chance, least, most] = RANGES[kind][name] ?? [0, 0, 0];
    if (!dice.chance(chance)) continue;
    values[name] = kind === "count" ? dice.between(least, most) : timeText(1 + dice.scale(least, most) * frameUs);
  }
  return values;
}
