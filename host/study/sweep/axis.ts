import { InputError } from "../../errors.js";
import { type FieldValue, scalar } from "../../sim/scenario/fields.js";
import { type Dimension, RATE, SHARE, SIZE, TIME, parseQuantity } from "../../units.js";

export const MAX_POINTS = 10_000;

const PLAIN: Dimension = { example: "3", units: {}, shown: [], bare: true };
const DIMENSIONS = { "": PLAIN, Us: TIME, Bps: RATE, Bytes: SIZE, Share: SHARE };

/** One varied field. */
export interface Axis {
  /** A dotted path, such as `options.beacon`. */
  field: string;
  /** As a scenario takes them. */
  values: FieldValue[];
  /** The same in base units, if all are quantities of one kind. */
  amounts?: number[];
  /** The field's name in CSV, ending in the unit of `amounts`. */
  column: string;
}

/** Reads `field=a,b,c`, where each item is a value, `FROM..TO`, `FROM..TO:STEP` or `FROM..TO:xFACTOR`. */
export function parseAxis(text: string): Axis {
  const [, field, list] = /^([\w.]+)=(.+)$/.exec(text) ?? [];
  if (field === undefined) throw new InputError(`expected field=values, such as tau=1ms..1s:x10, not "${text}"`);
  const values = new Set<FieldValue>();
  for (const item of list.split(",").map((part) => part.trim())) {
    for (const value of /^\d[^/\\]*\.\./.test(item) ? expandRange(item) : [scalar(item)]) values.add(value);
    if (values.size > MAX_POINTS) throw new InputError(`${field} has more than ${MAX_POINTS} values`);
  }
  const [unit, , amounts] = measure([...values].map(String)) ?? [""];
  return { field, values: [...values], amounts, column: field.endsWith(unit) ? field : field + unit };
}

function measure(texts: string[]): [unit: string, dimension: Dimension, amounts: number[]] | undefined {
  for (const [unit, dimension] of Object.entries(DIMENSIONS)) {
    const amounts = texts.map((text) => parseQuantity(text, dimension));
    if (amounts.every((amount) => amount !== undefined)) return [unit, dimension, amounts];
  }
  return undefined;
}

function expandRange(range: string): FieldValue[] {
  const [, fromText, toText, times, stepText = "1"] = /^([^:]+?)\.\.([^:]+)(?::(x?)(.+))?$/.exec(range) ?? [];
  const [, dimension, [from, to, added] = []] =
    measure(times ? [fromText, toText] : [fromText, toText, stepText]) ?? [];
  const step = times ? Number(stepText) : added;
  if (!dimension || !(from <= to && (times ? step > 1 && from > 0 : step > 0))) {
    throw new InputError(`"${range}" is not a rising range such as 0..8, 0..0.3:0.1, 1s..5s:1s or 1ms..1s:x10`);
  }
  const values: FieldValue[] = [];
  const tidy = (amount: number): number => Number(amount.toPrecision(12));
  for (let index = 0; index <= MAX_POINTS; index++) {
    const amount = tidy(times ? from * step ** index : from + step * index);
    if (amount > to) break;
    const unit =
      dimension.shown.findLast((name) => amount > 0 && amount % dimension.units[name] === 0) ?? dimension.shown[0];
    values.push(unit === undefined ? amount : `${tidy(amount / dimension.units[unit])}${unit}`);
  }
  return values;
}
