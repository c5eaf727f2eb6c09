/** How one figure varied over the runs. */
export interface Spread {
  /** The sample standard deviation. */
  sd: number;
  /** Half the width of the mean's 95% confidence interval. 0 for a single run. */
  ci95: number;
  min: number;
  median: number;
  p95: number;
  max: number;
}

// Student's t at 97.5%, for 1 to 10 degrees of freedom. Beyond them the expansion below is within 0.1%.
const T_TABLE = [12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306, 2.262, 2.228];
const studentT = (freedom: number): number => T_TABLE[freedom - 1] ?? 1.96 + 2.372 / freedom + 2.823 / freedom ** 2;

export const meanOf = (samples: readonly number[]): number => samples.reduce((sum, x) => sum + x, 0) / samples.length;

export function spreadOf(samples: readonly number[]): Spread {
  const sorted = Float64Array.from(samples).sort();
  const quantile = (share: number): number => sorted[Math.max(0, Math.ceil(share * sorted.length) - 1)];
  const mean = meanOf(samples);
  const freedom = Math.max(1, samples.length - 1);
  const sd = Math.sqrt(samples.reduce((sum, x) => sum + (x - mean) ** 2, 0) / freedom);
  const ci95 = (studentT(freedom) * sd) / Math.sqrt(samples.length);
  return { sd, ci95, min: quantile(0), median: quantile(0.5), p95: quantile(0.95), max: quantile(1) };
}
