import { Random } from "../../random.js";

/** The draws that campaigns need, over ranges that span orders of magnitude. */
export class Dice extends Random {
  /** A whole number from `least` to `most`. */
  between(least: number, most: number): number {
    return least + this.below(most - least + 1);
  }

  /** Even on a logarithmic scale, with two significant digits so that a scenario file stays readable. */
  scale(least: number, most: number): number {
    return Number((least * (most / least) ** this.uniform()).toPrecision(2));
  }

  /** `fields` with this probability, and otherwise none. For spreading into a scenario. */
  maybe<T extends object>(probability: number, fields: () => T): T | undefined {
    return this.chance(probability) ? fields() : undefined;
  }
}

/** A time as a scenario gives it, to three significant digits unless `exact`. */
export function timeText(us: number, exact = false): string {
  const whole = Math.round(exact ? us : Number(us.toPrecision(3)));
  if (whole < 1000 || exact) return `${whole}us`;
  return whole < 1e6 ? `${whole / 1e3}ms` : `${whole / 1e6}s`;
}
