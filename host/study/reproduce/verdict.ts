import { formatNumber } from "../../units.js";

export type Verdict = "holds" | "does not hold" | "too few runs to tell";

/** A measured amount, and half the width of its 95% interval. */
export interface Estimate {
  mean: number;
  ci95: number;
}

/** What a claim asks of a ratio. */
export interface Bounds {
  least?: number;
  most?: number;
}

/** One ratio of means, with its 95% interval. `high` is absent where one run gives no interval. */
export interface Check extends Bounds {
  where: string;
  ratio: number;
  low: number;
  high?: number;
  verdict: Verdict;
}

/** Relative errors add in quadrature. Points share their seeds, which this ignores. */
export function ratioOf(above: Estimate, below: Estimate): Estimate {
  const mean = above.mean / below.mean;
  if (mean === 0) return above;
  return { mean, ci95: mean * Math.hypot(above.ci95 / above.mean, below.ci95 / below.mean) };
}

/** It holds if the whole interval is within the bounds, and does not if the whole of it is outside. */
export function check(where: string, { mean, ci95 }: Estimate, bounds: Bounds): Check {
  const { least = -Infinity, most = Infinity } = bounds;
  const undecided: Check = { where, ratio: mean, low: 0, ...bounds, verdict: "too few runs to tell" };
  if (!Number.isFinite(ci95)) return undecided;
  // The interval is symmetric on a log scale, as befits a ratio.
  const factor = mean > 0 ? Math.exp(ci95 / mean) : 1;
  const [low, high] = [mean / factor, mean * factor];
  if (low > least && high < most) return { ...undecided, low, high, verdict: "holds" };
  if (high <= least || low >= most) return { ...undecided, low, high, verdict: "does not hold" };
  return { ...undecided, low, high };
}

/** The failed check that is furthest outside its bounds, if any has failed. */
export function worstOf(checks: Check[]): Check | undefined {
  const miss = ({ ratio, least = 0, most = Infinity }: Check): number => Math.max(least / ratio, ratio / most);
  return checks.filter(({ verdict }) => verdict === "does not hold").sort((a, b) => miss(b) - miss(a))[0];
}

/** The least and the greatest ratio, in words. */
export function rangeOf(checks: Check[]): string {
  const ratios = checks.map(({ ratio }) => ratio);
  return `${formatNumber(Math.min(...ratios))} to ${formatNumber(Math.max(...ratios))}`;
}

export const countOf = (judged: { verdict: Verdict }[], wanted: Verdict): number =>
  judged.filter(({ verdict }) => verdict === wanted).length;

/** The verdict on a claim that needs all of its checks to hold, or more than half of them. */
export function combine(checks: Check[], needs: "all" | "most"): Verdict {
  const needed = needs === "all" ? checks.length : Math.floor(checks.length / 2) + 1;
  if (countOf(checks, "holds") >= needed) return "holds";
  return checks.length - countOf(checks, "does not hold") < needed ? "does not hold" : "too few runs to tell";
}
