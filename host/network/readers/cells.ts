// Cells to labels and numbers.
import { checkSize, MAX_LABEL_LENGTH } from "../limits.js";
import { NOT_UTF8, UNREADABLE } from "../text.js";
import { type Delimiter, LineError, NO_VALUE, type Row, quoted } from "./rows.js";
import type { Column } from "./table.js";

export function cellOf({ cells, line }: Row, { index }: Column, what: string): string {
  const cell = cells[index];
  if (cell) return cell;
  const hint = cells.length === 1 ? ". If the line is a note, start it with #" : "";
  throw new LineError(line, `expected ${what} in column ${index + 1}${hint}`);
}

/** The nodes of a file. They are counted as they come, and get their ids once all are known. */
export class Labels {
  readonly seen = new Map<string, number>();

  /** The node's place in the order of first sight. */
  read(row: Row, column: Column): number {
    const label = cellOf(row, column, "a node's label");
    return this.seen.get(label) ?? this.add(label, row.line);
  }

  add(label: string, line?: number): number {
    if (label.length > MAX_LABEL_LENGTH) {
      throw new LineError(
        line,
        `the label ${quoted(label)} is longer than the limit of ${MAX_LABEL_LENGTH} characters`,
      );
    }
    if (label.includes(UNREADABLE)) throw new LineError(line, `the label ${quoted(label)} ${NOT_UTF8}`);
    if (NO_VALUE.test(label)) throw new LineError(line, `${quoted(label)} marks a missing value, and names no node`);
    checkSize(this.seen.size + 1, 0);
    this.seen.set(label, this.seen.size);
    return this.seen.size - 1;
  }

  /** Ids follow the labels' natural order, so 0..n-1 keep theirs and the order of the rows does not matter. */
  finish(): { labels: string[]; ids: number[] } {
    const spelt = [...this.seen.keys()].map((label) => label.normalize().replace(/[\u200b\ufeff]/g, ""));
    const whole = spelt.map(asWholeNumber);
    const clean = whole.every((label) => label !== undefined) ? whole : spelt;
    const labels = [...new Set(clean)]
      .map((label) => ({ label, key: `${label.replace(/\d+/g, (digits) => digits.padStart(20, "0"))}\0${label}` }))
      .sort((a, b) => (a.key < b.key ? -1 : 1))
      .map(({ label }) => label);
    const ids = new Map(labels.map((label, id) => [label, id]));
    return { labels, ids: clean.map((label) => ids.get(label) as number) };
  }
}

/** Data frames write a whole number as 1.0, and numpy as 1.0e+00. */
function asWholeNumber(label: string): string | undefined {
  const isExponential = /^\d(?:\.\d+)?e\+\d\d?$/i.test(label) && Number.isSafeInteger(Number(label));
  return isExponential ? String(Number(label)) : /^(\d+)(?:[.,]0+)?$/.exec(label)?.[1];
}

const PLAIN = /^[-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[-+]?\d+)?$/i;
/** 1,234.5 and 1.234,5 and 1 234, which can be read in one way only. */
const GROUPED = /^[-+]?[1-9]\d{0,2}([.,'’\s])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?$/;
/** 1,234 and 1.234, which can be read in two. */
const DOUBTFUL = /^[-+]?[1-9]\d{0,2}[.,]\d{3}$/;

/** Reads a file's numbers with either decimal mark, and refuses to guess at 1,234. */
export class Numbers {
  private readonly marks = new Set<string>();
  private readonly doubts = new Map<string, { line: number; cell: string }>();

  constructor(private readonly delimiter: Delimiter) {}

  /** NaN if `cell` is not a number. */
  parse(cell: string, line: number): number {
    let text = cell.normalize("NFKC").replace("−", "-");
    const isDoubtful = DOUBTFUL.test(text);
    const group = isDoubtful ? undefined : GROUPED.exec(text)?.[1];
    if (group !== undefined) text = text.replaceAll(group, "");
    if (!PLAIN.test(text)) return NaN;
    const mark = text.includes(",") ? "," : text.includes(".") ? "." : "";
    if (!isDoubtful) this.marks.add(mark);
    else if (!this.doubts.has(mark)) this.doubts.set(mark, { line, cell });
    return Number(mark === "," ? text.replace(",", ".") : text);
  }

  /** Call it after the last row. A doubtful mark was read as a decimal one, which the rest of the file must bear out. */
  finish(): void {
    for (const [mark, { line, cell }] of this.doubts) {
      const other = mark === "," ? "." : ",";
      const isUsual = mark === "." || this.delimiter === ";" || this.marks.has(mark);
      if (isUsual && !this.marks.has(other) && !this.doubts.has(other)) continue;
      const readings = `${cell.replace(",", ".")} or ${cell.replace(mark, "")}`;
      throw new LineError(line, `${quoted(cell)} may be ${readings}. Use one decimal mark, and none for thousands`);
    }
  }

  /** A share from 0 to 1, which the cell or its column may give in percent. */
  delivery(row: Row, column: Column): number {
    const cell = cellOf(row, column, "a delivery ratio");
    const inPercent = cell.endsWith("%") || ["%", "pct", "percent"].includes(column.unit ?? "");
    const share = this.parse(inPercent ? cell.replace(/\s?%$/, "") : cell, row.line) / (inPercent ? 100 : 1);
    if (share >= 0 && share <= 1) return inPercent ? Number(share.toPrecision(15)) : share;
    const hint =
      share > 1 && share <= 100 && !inPercent ? `. For percentages write ${cell}%, or name the column "pdr %"` : "";
    throw new LineError(row.line, `expected a delivery ratio from 0 to 1, not ${quoted(cell)}${hint}`);
  }
}
