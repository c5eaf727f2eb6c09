import { type Dimension, ENERGY, SHARE, SIZE, TIME, formatNumber, formatQuantity } from "../units.js";

// A figure's name ends in its unit, so a new figure needs no entry here.
const UNITS: [suffix: RegExp, dimension: Dimension][] = [
  [/Us$/, TIME],
  [/J$/, ENERGY],
  [/(^b|B)ytes$/, SIZE],
  [/^coverage$|Share$|Cycle$/, SHARE],
];

export const dimensionOf = (figure: string): Dimension | undefined =>
  UNITS.find(([suffix]) => suffix.test(figure))?.[1];

/** "batteryWorstUs" reads "battery worst". */
export const figureTitle = (figure: string): string =>
  figure.replace(/(Us|J|Bytes|Share)$/, "").replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);

export function formatFigure(figure: string, amount: number): string {
  const dimension = dimensionOf(figure);
  const text = dimension ? formatQuantity(amount, dimension) : formatNumber(amount);
  // Rounding must not pass off a miss as complete.
  return text === "100%" && amount < 1 ? `${(Math.floor(amount * 1e5) / 1e3).toString()}%` : text;
}
