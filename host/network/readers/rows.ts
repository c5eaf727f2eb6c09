// Text to rows of cells, whatever separates them.
import { CsvError, parse } from "csv-parse/sync";
import { InputError } from "../../errors.js";
import { formatNumber } from "../../units.js";
import { MAX_LINES, MAX_LINE_LENGTH } from "../limits.js";

/** A fault in a file, at a line if it has one. `read.ts` adds the file's name. */
export class LineError extends InputError {
  constructor(
    readonly line: number | undefined,
    problem: string,
  ) {
    super(problem);
  }
}

export interface Row {
  line: number;
  /** Trimmed, with no empty ones at the end. */
  cells: string[];
  /** It stood behind a comment mark. Only a header is looked for there. */
  isComment: boolean;
}

/** A space stands for any run of blanks. */
export type Delimiter = "\t" | ";" | "," | "|" | " ";

export const SAMPLE_ROWS = 200;
/** What a spreadsheet or a data frame leaves in a cell that has no value. */
export const NO_VALUE = /^(?:#(?:N\/A|REF!|VALUE!|NAME\?|DIV\/0!|NUM!|NULL!)|NaN$|nan$|[Nn]\/[Aa]$)/;
const COMMENT = /^\s*"?(?:#+|\/\/|%+|```)/;
/** Excel's own way to name the delimiter. */
const DECLARATION = /^"?sep=(.)"?\s*$/i;
const NUMBER = /^[-+−]?(?:\d[\d.,]*|[.,]\d+)(?:e[-+]?\d+)?%?$/i;

export const looksNumeric = (cell: string | undefined): boolean => cell !== undefined && NUMBER.test(cell);

/** Users' text, short enough for a message. */
export const quoted = (cell: string): string => `"${cell.length > 40 ? `${cell.slice(0, 40)}...` : cell}"`;

export function splitLines(text: string): string[] {
  const lines = text.split(text.includes("\r") ? /\r{0,2}\n|\r/ : "\n", MAX_LINES + 2);
  if (lines.at(-1) === "") lines.pop();
  if (lines.length > MAX_LINES)
    throw new LineError(undefined, `more lines than the limit of ${formatNumber(MAX_LINES)}`);
  const long = lines.findIndex((line) => line.length > MAX_LINE_LENGTH);
  if (long >= 0) throw new LineError(long + 1, `longer than the limit of ${formatNumber(MAX_LINE_LENGTH)} characters`);
  return lines;
}

/** The delimiter that most of the first lines use. The later line breaks a tie, since titles come first. */
export function findDelimiter(lines: string[]): Delimiter {
  const votes = new Map<Delimiter, number>();
  let winner: Delimiter = " ";
  let voters = 0;
  for (let index = 0; index < lines.length && voters < SAMPLE_ROWS; index++) {
    const line = lines[index].trim();
    if (line === "" || COMMENT.test(line) || DECLARATION.test(line)) continue;
    const vote = delimiterOf(line.replace(/"[^"]*"/g, "q").replace(/\s(#|\/\/) .*/, ""));
    votes.set(vote, (votes.get(vote) ?? 0) + 1);
    if ((votes.get(vote) ?? 0) >= (votes.get(winner) ?? 0)) winner = vote;
    voters++;
  }
  return winner;
}

function delimiterOf(line: string): Delimiter {
  const words = line.split(/\s+/);
  const isDecimal = (word: string): boolean => !word.includes(",") || /^[-+−]?\d+,\d+%?$/.test(word);
  const found = (["\t", ";", "|", ","] as const).filter((mark) => line.includes(mark));
  // "1,\t2" is padded, and "1 21,5 23" has a decimal comma.
  if (found[0] === "\t" && /[,;]\t/.test(line)) return found[1];
  if (found[0] === "," && words.length >= 3 && words.every(isDecimal)) return " ";
  // A semicolon in a note, as in "1,2,3,moved; see log".
  if (found[0] === ";" && /^[^;,]*,[^;,]*,[^;]*\p{L}[^;]*;/u.test(line)) return ",";
  return found[0] ?? " ";
}

/** The rows that hold anything. */
export function* rowsOf(lines: string[], delimiter: Delimiter): Generator<Row> {
  for (let index = 0; index < lines.length; index++) {
    const line = index + 1;
    let text = lines[index];
    if (text === "" || DECLARATION.test(text)) continue;
    const isComment = COMMENT.test(text) && !NO_VALUE.test(text);
    if (isComment) text = text.replace(COMMENT, "").replaceAll('"', "");
    let cells = splitPlain(text, delimiter);
    if (text.includes('"')) {
      // A quoted cell may hold line breaks.
      for (let isOpen = opensQuote(text); isOpen; isOpen = !hasOddQuotes(lines[index])) {
        if (++index === lines.length || text.length > MAX_LINE_LENGTH)
          throw new LineError(line, "a quote is never closed");
        text += `\n${lines[index]}`;
      }
      const isSimple = cells.every((cell) => /^(?:"[^"]*"|[^"]*)$/.test(cell));
      cells = isSimple ? cells.map((cell) => cell.replaceAll('"', "").trim()) : splitQuoted(text, delimiter, line);
    }
    while (cells.at(-1) === "") cells.pop();
    if (cells.length > 0) yield { line, cells, isComment };
  }
}

const hasOddQuotes = (text: string): boolean => text.split('"').length % 2 === 0;

/** A quote in the middle of a cell, as in 3.5", is only a character. */
const opensQuote = (text: string): boolean => hasOddQuotes(text) && /(?:^|[\s,;|])"(?:[^"]|"")*$/.test(text);

function splitPlain(text: string, delimiter: Delimiter): string[] {
  const bare = /[#/]/.test(text)
    ? text.replace(delimiter === " " ? /\s(?:#|\/\/).*/ : /\s(?:#|\/\/)(?!\d).*/, "")
    : text;
  // Files typed by hand mix tabs and spaces.
  const isBlankSeparated = delimiter === " " || (delimiter === "\t" && isTypedRow(bare));
  if (isBlankSeparated) return bare.trim().split(/\s+/);
  const cells = bare.split(delimiter);
  for (let at = 0; at < cells.length; at++) cells[at] = cells[at].trim();
  return cells;
}

function isTypedRow(text: string): boolean {
  return !text.includes("\t") || (/\d +[-\d]/.test(text) && text.trim().split(/\s+/).every(looksNumeric));
}

function splitQuoted(text: string, delimiter: Delimiter, line: number): string[] {
  const isBlank = delimiter === " ";
  const record = isBlank ? text.trim().replace(/\s+/g, " ") : text;
  try {
    const options = { delimiter, record_delimiter: "\0", relax_quotes: true, ltrim: !isBlank && delimiter !== "\t" };
    return (parse(record, options)[0] ?? []).map((cell) => cell.trim());
  } catch (error) {
    throw error instanceof CsvError ? new LineError(line, "a quote is out of place") : error;
  }
}
