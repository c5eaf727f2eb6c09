import { z } from "zod";

/** A kind of quantity: its units as multiples of the base unit, and the ones used for display, in ascending order. */
export interface Dimension {
  example: string;
  units: Record<string, number>;
  shown: string[];
  /** Whether a bare number is taken in the base unit. A bare 0 always is. */
  bare: boolean;
}

const HOUR_US = 3.6e9;

/** In microseconds. */
export const TIME: Dimension = {
  example: "10ms",
  units: { µs: 1, μs: 1, us: 1, ms: 1e3, s: 1e6, min: 6e7, h: HOUR_US, d: 24 * HOUR_US, y: 8766 * HOUR_US },
  shown: ["µs", "ms", "s", "min", "h", "d", "y"],
  bare: false,
};

/** The same, never shown in minutes or more, in which powers of ten are not round. */
export const SECONDS: Dimension = { ...TIME, shown: ["µs", "ms", "s"] };

/** In bits a second. */
export const RATE: Dimension = {
  example: "1Mbps",
  units: { bps: 1, kbps: 1e3, Kbps: 1e3, Mbps: 1e6, Gbps: 1e9 },
  shown: ["bps", "kbps", "Mbps", "Gbps"],
  bare: true,
};

/** In bytes. */
export const SIZE: Dimension = {
  example: "2KiB",
  units: { B: 1, kB: 1e3, KiB: 2 ** 10, MB: 1e6, MiB: 2 ** 20, GiB: 2 ** 30 },
  shown: ["B", "KiB", "MiB", "GiB"],
  bare: true,
};

/** In joules. */
export const ENERGY: Dimension = {
  example: "20mJ",
  units: { µJ: 1e-6, uJ: 1e-6, mJ: 1e-3, J: 1, kJ: 1e3 },
  shown: ["µJ", "mJ", "J", "kJ"],
  bare: false,
};

/** As a fraction of one. */
export const SHARE: Dimension = { example: "0.1 or 10%", units: { "%": 0.01 }, shown: ["%"], bare: true };

/** The amount in the dimension's base unit, or undefined if `text` is not one. */
export function parseQuantity(text: string | number, dimension: Dimension): number | undefined {
  const match = /^((?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?) ?(\D*)$/.exec(String(text).trim().slice(0, 64));
  if (!match || !Number.isFinite(Number(match[1]))) return undefined;
  const [amount, unit] = [Number(match[1]), match[2]];
  if (unit === "") return dimension.bare || amount === 0 ? amount : undefined;
  // Rounding takes out the binary error in products such as 1.1 × 1000.
  return Object.hasOwn(dimension.units, unit) ? Number((amount * dimension.units[unit]).toPrecision(15)) : undefined;
}

/** Three significant digits, with thousands separators. */
export function formatNumber(amount: number): string {
  return amount.toLocaleString(
    "en-US",
    Math.abs(amount) >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 },
  );
}

export const counted = (count: number, one: string, many = `${one}s`): string =>
  `${formatNumber(count)} ${count === 1 ? one : many}`;

export function formatQuantity(amount: number, { units, shown }: Dimension): string {
  const unit = shown.findLast((name) => Math.abs(amount) >= units[name]) ?? shown[0];
  return `${formatNumber(amount / units[unit])}${unit === "%" ? "" : " "}${unit}`;
}

/** A scenario field with human units, parsed to the base unit. */
export function quantity(dimension: Dimension, min = 0, max = 2 ** 48 - 1): z.ZodType<number, string | number> {
  const expected = `expected a quantity such as ${dimension.example}`;
  return z.union([z.string(), z.number()], expected).transform((text, context) => {
    const amount = parseQuantity(text, dimension);
    if (amount !== undefined && amount >= min && amount <= max) return amount;
    const message =
      amount === undefined
        ? `${expected} (units: ${dimension.shown.join(", ")}), not ${JSON.stringify(text).slice(0, 40)}`
        : `${text} is outside ${formatQuantity(min, dimension)} to ${formatQuantity(max, dimension)}`;
    context.addIssue({ code: "custom", message });
    return z.NEVER;
  });
}

// Marked pure, so that a report's script can format units without bundling zod.
export const duration = /* @__PURE__ */ quantity(TIME);
export const probability = /* @__PURE__ */ quantity(SHARE, 0, 1);
