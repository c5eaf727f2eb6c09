// The k7 connectivity trace of the 6TiSCH simulator: a line of JSON, then a row for each receiver of each burst.
import { InputError } from "../../errors.js";
import { MAX_NODES, checkSize } from "../limits.js";
import { type Arc, type Topology, fromArcs, numbered } from "../topology.js";
import { Labels, Numbers, cellOf } from "./cells.js";
import { LineError, quoted } from "./rows.js";
import type { Table } from "./table.js";

/** The rows of one burst are stamped within seconds of each other. */
const BURST_MS = 60_000;
const MAX_CHANNELS = 256;

/** What one sender sent on one channel. */
class Series {
  bursts = 0;
  /** By receiver: its delivery ratios summed, and the last burst that it heard. */
  readonly receivers = new Map<number, { sum: number; burst: number }>();
  private startMs = NaN;

  add(timeMs: number, to: number, delivery: number): void {
    const receiver = this.receivers.get(to) ?? { sum: 0, burst: 0 };
    if (this.bursts === receiver.burst || timeMs - this.startMs > BURST_MS) {
      this.bursts++;
      this.startMs = timeMs;
    }
    receiver.sum += delivery;
    receiver.burst = this.bursts;
    this.receivers.set(to, receiver);
  }
}

/** Takes the JSON line out of `lines`, if it is there, and gives the count of nodes that it states. */
export function takeK7Header(lines: string[]): { nodes: number } | undefined {
  const index = lines.findIndex((line) => !/^\s*(?:#|$)/.test(line));
  if (index < 0 || !/^\s*"?\{/.test(lines[index])) return undefined;
  if (!/node_count|channels|start_date/.test(lines[index])) {
    throw new LineError(
      index + 1,
      "JSON, but not a k7 trace's first line. A scenario file is given without --topology",
    );
  }
  // A spreadsheet that saves the trace again cuts the JSON into quoted cells.
  const nodes = Number(/node_count"*\s?:\s?(\d+)/.exec(lines[index])?.[1] ?? 0);
  checkSize(nodes, 0);
  lines[index] = "";
  return { nodes };
}

/**
 * Each link's mean delivery ratio over the trace, on `channel` or over all channels. A link that delivered nothing in a
 * burst has no row, so the mean is over the bursts that were sent, not over the link's rows.
 */
export function readK7(table: Table, statedNodes: number, channel: number | undefined): Topology {
  const { seen, channels } = readSeries(table);
  if (channel !== undefined && !channels.has(channel)) {
    const known = [...channels.keys()].sort((a, b) => a - b).join(", ");
    throw new InputError(`the trace has no channel ${channel}. Choose from: ${known}`);
  }
  // A node that was never heard, and heard nothing, is a node all the same.
  const stated = new Set(numbered(statedNodes));
  if ([...seen.seen.keys()].every((label) => stated.has(label))) {
    for (const label of stated) if (!seen.seen.has(label)) seen.add(label);
  }
  const { labels, ids } = seen.finish();

  const chosen = [...channels].filter(([number]) => channel === undefined || number === channel);
  const sums = new Map<number, number>();
  for (const [, senders] of chosen) {
    // A burst that nobody heard leaves no row at all. Senders take turns, so each sent as many as most did.
    const counts = [...senders.values()].map(({ bursts }) => bursts).sort((a, b) => a - b);
    for (const [from, { bursts, receivers }] of senders) {
      for (const [to, { sum }] of receivers) {
        const key = ids[from] * MAX_NODES + ids[to];
        sums.set(key, (sums.get(key) ?? 0) + sum / Math.max(bursts, counts[counts.length >> 1]));
      }
    }
  }
  const mean = (sum: number): number => Number((sum / chosen.length).toPrecision(12));
  return fromArcs(
    labels,
    [...sums].map(([key, sum]): Arc => [Math.floor(key / MAX_NODES), key % MAX_NODES, mean(sum)]),
  );
}

function readSeries(table: Table): { seen: Labels; channels: Map<number, Map<number, Series>> } {
  const { time, from, to, channel, delivery } = table.columns;
  if (!time || !from || !to || !channel || !delivery) {
    throw new LineError(table.header?.line, "a k7 trace needs the columns datetime, src, dst, channel and pdr");
  }
  const seen = new Labels();
  const numbers = new Numbers(table.delimiter);
  const channels = new Map<number, Map<number, Series>>();
  let [stamp, timeMs] = ["", NaN];
  for (const row of table.rows()) {
    if (row.cells[time.index] !== stamp) {
      stamp = cellOf(row, time, "a time");
      timeMs = Date.parse(
        /^\d{4}-\d\d-\d\d[T ][\d:.]+$/.test(stamp) ? `${stamp}Z` : /^\d{4}-/.test(stamp) ? stamp : "",
      );
      if (Number.isNaN(timeMs))
        throw new LineError(row.line, `expected a time such as 2018-01-11T16:32:22, not ${quoted(stamp)}`);
    }
    const number = Number(cellOf(row, channel, "a channel"));
    if (!(Number.isInteger(number) && number >= 0 && number < MAX_CHANNELS)) {
      throw new LineError(
        row.line,
        `expected a channel from 0 to ${MAX_CHANNELS - 1}, not ${quoted(row.cells[channel.index])}`,
      );
    }
    const senders = channels.get(number) ?? new Map<number, Series>();
    const sender = seen.read(row, from);
    const series = senders.get(sender) ?? new Series();
    series.add(timeMs, seen.read(row, to), numbers.delivery(row, delivery));
    channels.set(number, senders.set(sender, series));
  }
  return { seen, channels };
}
