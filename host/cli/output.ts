import type { Violation } from "../sim/observer.js";
import { TIME, counted, formatNumber, formatQuantity } from "../units.js";

export const EXIT = { fine: 0, violated: 1, badInput: 2 } as const;

const SHOWN_VIOLATIONS = 5;

/** Users' labels may hold control characters, which a terminal would obey. */
export const printable = (text: string): string => text.replace(/[^\P{Cc}\n]/gu, "�");

export function print(text: string): void {
  process.stdout.write(`${printable(text)}\n`);
}

export function printJson(document: unknown): void {
  process.stdout.write(`${JSON.stringify(document, null, 2)}\n`);
}

/** Columns of text. The first `textColumns` align left, and the rest right. */
export function table(rows: string[][], textColumns = 1): string {
  const widths = rows[0].map((_, column) => rows.reduce((most, row) => Math.max(most, row[column].length), 0));
  const pad = (cell: string, column: number): string =>
    column < textColumns ? cell.padEnd(widths[column]) : cell.padStart(widths[column]);
  return rows.map((row) => row.map(pad).join("  ").trimEnd()).join("\n");
}

export function describeViolations(violations: Violation[], failedRuns: number, runs: number): string {
  if (failedRuns === 0) return `No violation in ${counted(runs, "run")}.`;
  return [
    `${formatNumber(failedRuns)} of ${formatNumber(runs)} runs broke a property. Replay one with --seed SEED --runs 1.`,
    ...violations
      .slice(0, SHOWN_VIOLATIONS)
      .map(({ seed, property, detail }) => `  seed ${seed}: ${property}: ${detail}`),
  ].join("\n");
}

/** Reports to standard error, and only once the work has proved slow: in place on a terminal, and seldom in a log. */
export function progress(unit: string): (done: number, total: number) => void {
  const { isTTY } = process.stderr;
  const startMs = performance.now();
  let nextMs = 1000;
  let shown = false;
  return (done, total) => {
    const elapsedMs = performance.now() - startMs;
    if (done >= total && shown && isTTY) process.stderr.write("\r\x1b[K");
    if (done >= total || done === 0 || elapsedMs < nextMs) return;
    nextMs = elapsedMs + (isTTY ? 200 : 5000);
    shown = true;
    const leftUs = Math.ceil((elapsedMs * (total - done)) / done / 1000) * 1e6;
    const line = `${formatNumber(Math.floor(done))} of ${formatNumber(total)} ${unit}, ${formatQuantity(leftUs, TIME)} left`;
    process.stderr.write(isTTY ? `\r\x1b[K${line}` : `${line}\n`);
  };
}
