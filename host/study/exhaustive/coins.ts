// Seeds that make a module's generator (assembly/core/random.ts) give every combination of small choices.
import { mix } from "../../random.js";

const STRIDE = 0x9e3779b9;
/** STRIDE times this is 1, in 32 bits. */
const STRIDE_INVERSE = 0x144cbc89;

/** One draw from each of these shares of the range gives every outcome of a choice among two, three or four. */
const SIDES = [
  [0, 1 / 4],
  [1 / 3, 1 / 2],
  [1 / 2, 2 / 3],
  [3 / 4, 1],
];

/** Every combination of a call's first draws is tried, up to this many. Later ones only jitter timers. */
export const MAX_DRAWS = 3;

/** How many numbers a call drew, from the generator's word before it and after. */
export const drawsBetween = (before: number, after: number): number => Math.imul(after - before, STRIDE_INVERSE) >>> 0;

const seedsByDraws: number[][] = [[0]];

/** A seed for each combination of sides of the first `draws` draws. */
export function seedsFor(draws: number): number[] {
  if (seedsByDraws[draws]) return seedsByDraws[draws];
  const seeds = new Map<number, number>();
  for (let seed = 0; seeds.size < SIDES.length ** draws; seed++) {
    let combination = 0;
    for (let draw = 1; draw <= draws && combination >= 0; draw++) {
      const share = (mix(seed + Math.imul(draw, STRIDE)) >>> 0) / 2 ** 32;
      const side = SIDES.findIndex(([from, to]) => share >= from && share < to);
      combination = side < 0 ? -1 : combination * SIDES.length + side;
    }
    if (combination >= 0 && !seeds.has(combination)) seeds.set(combination, seed);
  }
  return (seedsByDraws[draws] = [...seeds.values()]);
}
