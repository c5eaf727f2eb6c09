import type { ScaleOptions } from "@observablehq/plot";
import { SECONDS, formatNumber, formatQuantity } from "../../units.js";
import type { Axis } from "../chart.js";

export function formatOn({ categories, dimension }: Axis, amount: number): string {
  if (categories) return categories[amount] ?? "";
  return dimension && amount !== 0 ? formatQuantity(amount, dimension) : formatNumber(amount);
}

/** A scale that covers `amounts`, with about `room` ticks that are round in the unit shown. */
export function scaleFor(axis: Axis, amounts: number[], room: number): ScaleOptions & { ticks: number[] } {
  const { categories, dimension, log } = axis;
  const shown = log ? amounts.filter((amount) => amount > 0) : [0, ...amounts];
  const [least, most] = axis.domain ?? [
    shown.reduce((a, b) => Math.min(a, b), Infinity),
    shown.reduce((a, b) => Math.max(a, b), 0) || 1,
  ];
  if (categories) {
    const ticks = categories
      .map((_, place) => place)
      .filter((place) => place % Math.ceil(categories.length / room) === 0);
    return { domain: [-0.5, categories.length - 0.5], ticks, tickFormat: (place) => formatOn(axis, place) };
  }
  if (log) {
    const decimal = dimension?.units.min ? SECONDS : dimension;
    const tickFormat = (amount: number): string => formatOn({ ...axis, dimension: decimal }, amount);
    return { type: "log", domain: [least, most], ticks: logTicks(least, most, room), tickFormat };
  }
  const units = dimension?.shown.map((name) => dimension.units[name]) ?? [1];
  const unit = units.findLast((size) => most >= (dimension?.units.min ? 2 : 1) * size) ?? units[0];
  const step = Math.max(roundStep((most - least) / unit / room) * unit, axis.whole ? 1 : 0);
  const first = Math.ceil(least / step);
  const last = axis.domain ? Math.floor(most / step + 1e-9) : Math.ceil(most / step - 1e-9);
  const ticks = Array.from({ length: last - first + 1 }, (_, index) => (first + index) * step);
  const fixed = dimension && { ...dimension, shown: [dimension.shown[units.indexOf(unit)]] };
  const tickFormat = (amount: number): string => formatOn({ ...axis, dimension: fixed }, amount);
  return { domain: [least, Math.max(most, last * step)], ticks, tickFormat };
}

function roundStep(least: number): number {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * ([1, 2, 5].find((factor) => factor * power >= least) ?? 10);
}

function logTicks(least: number, most: number, room: number): number[] {
  const first = Math.floor(Math.log10(least));
  const powers = Array.from({ length: Math.ceil(Math.log10(most)) - first + 1 }, (_, index) => 10 ** (first + index));
  const within = (factors: number[]): number[] =>
    powers
      .flatMap((power) => factors.map((factor) => factor * power))
      .filter((tick) => tick >= least * 0.999 && tick <= most * 1.001);
  const ticks = [[1], [1, 2, 5], [1, 1.5, 2, 3, 4, 5, 6, 8]].map(within).find(({ length }) => length >= 3) ?? [
    least,
    most,
  ];
  return ticks.filter((_, index) => index % Math.ceil(ticks.length / (room + 1)) === 0);
}
