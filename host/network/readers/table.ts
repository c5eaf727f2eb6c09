// Rows to a table: what stands above the data, and what the columns are called.
import { type Delimiter, LineError, type Row, SAMPLE_ROWS, findDelimiter, looksNumeric, rowsOf } from "./rows.js";

const NODE = "(?:node|mote|sensor|device|vertex)?(?:id|name|label)?";
const AXIS = (axis: string): RegExp =>
  new RegExp(`^(?:pos|position|coord|loc)?${axis}(?:pos|position|coord|coordinate)?$`);

/** The names that a column goes by, in lower case and with only letters and digits. */
const NAMES = {
  from: new RegExp(`^(?:${NODE}(?:src|source|from|sender|tx|transmitter)${NODE}|(?:node|id|mote)(?:a|1)|u)$`),
  to: new RegExp(
    `^(?:${NODE}(?:dst|dest|destination|target|to|receiver|rx|neighbou?r)${NODE}|(?:node|id|mote)(?:b|2)|v)$`,
  ),
  delivery:
    /^(?:link|packet)?(?:pdr|prr|p|prob|probability|reliability|(?:delivery|success|reception)(?:ratio|rate|probability)?)$/,
  id: new RegExp(`^(?=.)${NODE}$`),
  x: AXIS("(?:x|east|easting)"),
  y: AXIS("(?:y|north|northing)"),
  z: AXIS("(?:z|height|alt|altitude|elevation)"),
  latitude: /^lat(?:itude)?$/,
  longitude: /^(?:lon|lng|long|longitude)$/,
  channel: /^channel$/,
  time: /^(?:datetime|timestamp|time)$/,
};
export type Role = keyof typeof NAMES;

/** As in "x (cm)", "x_cm" and "pdr %". */
const UNIT = /[([]([^()[\]]*)[)\]]$|[ _/](mm|cm|m|km|ft|deg|pct|percent)$|(%)$/i;

const UNIT_CELL = /^[([]?(?:|-|mm|cm|m|km|ft|deg|%|dBm?)[)\]]?$/;
const SUMMARY = /^(?:(?:grand |sub)?totals?|sum|mean|average):?$/i;

export interface Column {
  index: number;
  unit?: string;
}
export type Columns = Partial<Record<Role, Column>>;

export interface Table {
  delimiter: Delimiter;
  /** A header whose names are known. */
  header?: Row;
  /** Empty without a header. */
  columns: Columns;
  /** The first rows of data. */
  sample: Row[];
  rows(): Iterable<Row>;
}

export function readTable(lines: string[]): Table {
  const delimiter = findDelimiter(lines);
  const { header, head } = readHead(rowsOf(lines, delimiter), delimiter);
  // A sheet's table need not start in its first column, and typed columns may be aligned with several tabs.
  const margin = header ? 0 : Math.min(...head.map(({ cells }) => cells.findIndex((cell) => cell !== "")));
  const tidy = (row: Row): Row => {
    const isAligned = delimiter === "\t" && row.cells.length > (header?.cells.length ?? 0) && row.cells.includes("");
    if (isAligned) return { ...row, cells: row.cells.filter((cell) => cell !== "") };
    return margin > 0 ? { ...row, cells: row.cells.slice(margin) } : row;
  };
  const sample = header ? head.map(tidy) : withoutTitles(head.map(tidy));
  if (sample.length === 0) throw new LineError(undefined, "holds no links and no positions");

  // Files that were joined end to end repeat their header.
  const isHeader = ({ cells }: Row): boolean => header?.cells.every((name, at) => cells[at] === name) ?? false;
  function* rows(): Generator<Row> {
    let last = sample[0];
    for (const row of rowsOf(lines, delimiter)) {
      if (row.line >= sample[0].line && !row.isComment && !isHeader(row)) yield (last = tidy(row));
    }
    if (SUMMARY.test(last.cells[0]) && last.cells.slice(1).every((cell) => cell === "" || looksNumeric(cell))) {
      throw new LineError(last.line, "this looks like a row of totals. Remove it, or start it with #");
    }
  }
  return { delimiter, header, columns: header ? columnsOf(header) : {}, sample, rows };
}

/** The header, if there is one, and the first rows below it. */
function readHead(rows: Iterable<Row>, delimiter: Delimiter): { header?: Row; head: Row[] } {
  let header: Row | undefined;
  let head: Row[] = [];
  let commented: Row | undefined;
  for (const row of rows) {
    const named = delimiter === " " ? withUnitsJoined(row) : row;
    if (row.isComment) {
      if (head.length === 0) commented = named;
    } else if (header === undefined && isHeaderRow(named) && !head.some(({ cells }) => isData(cells))) {
      [header, head] = [named, []];
    } else if (header && head.length === 0 && isUnitsRow(row, header)) {
      header = withUnitsBelow(header, row);
    } else if (head.push(row) === SAMPLE_ROWS) {
      break;
    }
  }
  // "# id x y" is a header. "# links from gateway to sensors" is not.
  const fits = commented?.cells.length === head[0]?.cells.length;
  return { header: header ?? (commented && fits && isHeaderRow(commented) ? commented : undefined), head };
}

const isData = (cells: string[]): boolean => cells.length > 1 && cells.every(looksNumeric);

function isUnitsRow({ cells }: Row, header: Row): boolean {
  const { x, latitude, delivery } = columnsOf(header);
  return Boolean(x ?? latitude ?? delivery) && cells.every((cell) => UNIT_CELL.test(cell));
}

function withUnitsBelow(header: Row, { cells }: Row): Row {
  const units = cells.map((cell) => cell.replace(/[-()[\]]/g, ""));
  return { ...header, cells: header.cells.map((name, at) => (units[at] ? `${name} (${units[at]})` : name)) };
}

function withUnitsJoined(row: Row): Row {
  const cells: string[] = [];
  for (const cell of row.cells) {
    if (cells.length > 0 && /^[([].*[)\]]$/.test(cell)) cells[cells.length - 1] += ` ${cell}`;
    else cells.push(cell);
  }
  return { ...row, cells };
}

function columnsOf({ cells }: Row): Columns {
  const columns: Columns = {};
  cells.forEach((cell, index) => {
    if (cell.length > 64) return;
    const unit = UNIT.exec(cell)?.slice(1).find(Boolean)?.trim().toLowerCase();
    const name = cell
      .replace(UNIT, "")
      .toLowerCase()
      .replace(/[^\p{L}\d]/gu, "");
    const role = (Object.keys(NAMES) as Role[]).find((candidate) => NAMES[candidate].test(name));
    if (role !== undefined) columns[role] ??= { index, unit };
  });
  // As in "node,neighbour".
  if (columns.to && !columns.from) columns.from = columns.id;
  return columns;
}

function isHeaderRow(row: Row): boolean {
  const { from, to, x, y, latitude, longitude } = columnsOf(row);
  if (row.cells.some(looksNumeric)) return false;
  // "node1 node2" may as well be the first link. `withoutTitles` tells, by whether the names come again.
  const mayBeLabels = from !== undefined && /^(?:(?:node|id|mote)\W?_?[a1]|u)$/i.test(row.cells[from.index]);
  const hasOtherNames = row.cells.length > 2;
  return Boolean((from && to && (!mayBeLabels || hasOtherNames)) || (x && y) || (latitude && longitude));
}

/** Drops titles, and headers of unknown names: first rows that start with words seen nowhere else, and differ in shape. */
function withoutTitles(rows: Row[]): Row[] {
  const last = rows.at(-1)?.cells ?? [];
  const start = rows.findIndex(({ cells }, index) => {
    if (index === rows.length - 1) return true;
    const below = rows.slice(index + 1);
    const isNew = (cell: string): boolean => !below.some((row) => row.cells[0] === cell || row.cells[1] === cell);
    const isWordy = cells.slice(0, 2).every((cell) => !looksNumeric(cell) && (cell === "" || isNew(cell)));
    const differs =
      cells.length !== last.length || cells.some((cell, at) => looksNumeric(last[at]) && !looksNumeric(cell));
    return !(isWordy && differs);
  });
  return rows.slice(start);
}
