import { InputError } from "../../errors.js";
import { MAX_FILE_BYTES } from "../limits.js";
import { decodeText, inflate } from "../text.js";
import type { Topology } from "../topology.js";
import { readK7, takeK7Header } from "./k7.js";
import { readEdges, readLinks } from "./links.js";
import { type Placed, readPositions } from "./positions.js";
import { LineError, type Row, looksNumeric, quoted, splitLines } from "./rows.js";
import { type Table, readTable } from "./table.js";

export type Format = "edges" | "positions" | "links" | "two-way-links" | "k7";

export interface ReadOptions {
  /** Default: what the file shows. */
  format?: Format;
  /** Whether a range was given, which marks bare columns of numbers as positions. */
  hasRange?: boolean;
  channel?: number;
}

/** A file's network or, for positions, what a range turns into one. Any fault is an InputError that names `file`. */
export function readTopologyFile(bytes: Uint8Array, file: string, options: ReadOptions = {}): Topology | Placed {
  const text = decodeText(inflate(bytes, file, MAX_FILE_BYTES), file);
  try {
    return read(splitLines(text), options);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const line = error instanceof LineError && error.line !== undefined ? `:${error.line}` : "";
    throw new InputError(`${file}${line}: ${error.message}`);
  }
}

function read(lines: string[], { format: given, hasRange = false, channel }: ReadOptions): Topology | Placed {
  const k7 = takeK7Header(lines);
  const table = readTable(lines);
  const format = given ?? (k7 ? "k7" : table.header ? formatByNames(table) : formatByShape(table, hasRange));
  if (format === "k7") return readK7(table, k7?.nodes ?? 0, channel);
  if (channel !== undefined) throw new InputError("a channel is given, but only a k7 trace has channels");
  if (format === "positions") return readPositions(table);

  const topology = format === "edges" ? readEdges(table) : readLinks(table, format === "two-way-links");
  if (given !== undefined) return topology;
  checkForStrayWords(table, topology);
  checkForMisspellings(table, topology, format);
  if (format === "links" && topology.neighbours.every((ids) => ids.length === 0)) {
    throw new InputError(
      `no link is listed in both directions. If each row stands for both, add ${flag("two-way-links")}`,
    );
  }
  return topology;
}

const flag = (format: Format): string => `--format ${format}`;
const isShare = (cell: string | undefined): boolean =>
  /^(?:0?[.,]\d+|[01](?:[.,]0*)?|\d(?:\.\d+)?e-\d+|[\d.,]+ ?%)$/i.test(cell ?? "");
const isFraction = (cell: string | undefined): boolean => isShare(cell) && !/^[01](?:[.,]0*)?$/.test(cell ?? "");

function formatByNames({ columns, header, sample }: Table): Format {
  const { from, to, delivery, channel, time } = columns;
  if (!from || !to) return "positions";
  if (delivery) return channel && time ? "k7" : "links";
  const next = Math.max(from.index, to.index) + 1;
  if (sample.every(({ cells }) => isShare(cells[next])) && sample.some(({ cells }) => isFraction(cells[next]))) {
    const name = quoted(header?.cells[next] ?? "");
    const fixes = `Add ${flag("links")} if it is one, or ${flag("edges")} to ignore it`;
    throw new LineError(header?.line, `column ${next + 1} (${name}) may or may not be a delivery ratio. ${fixes}`);
  }
  return "edges";
}

function formatByShape({ sample }: Table, hasRange: boolean): Format {
  const column = (index: number): string[] => sample.map(({ cells }) => cells[index]);
  const { line } = sample.find(({ cells }) => looksNumeric(cells[2])) ?? sample[0];
  const areCoordinates = column(1).some((cell) => /^-\d|^\d+[.,]\d*[1-9]\d*$/.test(cell ?? ""));
  if (!column(2).some(looksNumeric)) {
    const mayBePoints = sample.every(({ cells }) => cells.length === 2 && cells.every(looksNumeric));
    if (!(mayBePoints && areCoordinates)) return "edges";
    throw new LineError(
      line,
      `two columns of numbers may be labels or x and y. Add ${flag("edges")} or ${flag("positions")}`,
    );
  }
  const isMatrixRow = ({ cells }: Row, at: number): boolean =>
    cells.length === sample.length && cells.every(isShare) && cells[at] === sample[0].cells[0];
  if (sample.every(isMatrixRow)) {
    throw new LineError(line, 'this looks like a matrix. List one link a row, as "src dst probability"');
  }
  const repeatsFirst = new Set(sample.map(({ cells }) => cells.join())).size > new Set(column(0)).size;
  const senders = new Set(column(0));
  const mayBeLinks = column(2).every(isShare) && !areCoordinates && column(1).some((cell) => senders.has(cell));
  if (hasRange && !(mayBeLinks && repeatsFirst)) return "positions";
  if (mayBeLinks && (repeatsFirst || column(2).some(isFraction))) return "links";
  if (areCoordinates && !repeatsFirst) return "positions";
  throw new LineError(
    line,
    `three columns may be positions, links with weights, or links with probabilities. Add --range METRES for "id x y", ` +
      `${flag("edges")} to ignore the third column, or ${flag("links")} for "src dst probability"`,
  );
}

/** "Floor 2" above a list of numbers, or "Total 300" below it, reads as a link to a node that nothing else names. */
function checkForStrayWords(table: Table, { labels, links }: Topology): void {
  const words = labels.filter((label) => !looksNumeric(label));
  if (words.length !== 1 || labels.length < 4 || links[labels.indexOf(words[0])].length > 1) return;
  let last: Row | undefined;
  for (const row of table.rows()) last = row;
  const stray = [table.header ? undefined : table.sample[0], last].find((row) => row?.cells[0] === words[0]);
  if (stray === undefined) return;
  const fixes = `Start the line with # if it is a note, or add ${flag("edges")}`;
  throw new LineError(stray.line, `${quoted(words[0])} is the only label that is not a number. ${fixes}`);
}

/** "Roof" beside "roof" would split one node in two. Short names such as a and A may well be two. */
function checkForMisspellings(table: Table, { labels }: Topology, format: Format): void {
  const spellings = new Map<string, string>();
  for (const label of labels) {
    const word = label.normalize("NFKC").toLowerCase().replace(/\.$/, "");
    const twin = spellings.get(word);
    spellings.set(word, label);
    if (twin === undefined || !/\p{L}{3}/u.test(word)) continue;
    const lineOf = (name: string): number => {
      for (const { cells, line } of table.rows()) if (cells.includes(name)) return line;
      return 0;
    };
    const fixes = `Spell them alike, or add ${flag(format)} if they are two`;
    const line = Math.max(lineOf(twin), lineOf(label)) || undefined;
    throw new LineError(line, `${quoted(twin)} and ${quoted(label)} may be one node. ${fixes}`);
  }
}
