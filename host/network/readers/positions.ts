import { LENGTH } from "../geometry.js";
import { MAX_COORDINATE_M } from "../limits.js";
import type { Point } from "../topology.js";
import { Labels, Numbers, cellOf } from "./cells.js";
import { LineError, type Row, looksNumeric, quoted } from "./rows.js";
import type { Column, Columns, Table } from "./table.js";

const METRES_PER_DEGREE = 111_195;

export interface Placed {
  labels: string[];
  positions: Point[];
}

/** Rows of `id x y`, with an optional z. */
export function readPositions(table: Table): Placed {
  const columns = table.header ? withId(table.columns, table.header) : byPlace(table.sample);
  const inDegrees = !(columns.x && columns.y);
  const axes = inDegrees ? [columns.longitude, columns.latitude, columns.z] : [columns.x, columns.y, columns.z];
  if (!axes[0] || !axes[1]) throw new LineError(table.header?.line, "the header names no columns x and y");
  const scales = axes.map((column, axis) => (inDegrees && axis < 2 ? 1 : metresPerUnit(column, table.header)));

  const numbers = new Numbers(table.delimiter);
  const coordinate = (row: Row, axis: number): number => {
    const column = axes[axis];
    if (!column || (axis === 2 && !row.cells[column.index])) return 0;
    const cell = cellOf(row, column, "a coordinate");
    const value = numbers.parse(scales[axis] === 1 ? cell.replace(/ ?m$/, "") : cell, row.line) * scales[axis];
    const most = inDegrees && axis < 2 ? 180 / (axis + 1) : MAX_COORDINATE_M;
    if (Math.abs(value) <= most) return value;
    const hint = Number.isNaN(value) ? ". If the line is a title or a note, start it with #" : "";
    throw new LineError(row.line, `expected a coordinate in column ${column.index + 1}, not ${quoted(cell)}${hint}`);
  };

  const labels = new Labels();
  const found: { point: Point; row: Row }[] = [];
  for (const row of table.rows()) {
    const point: Point = [coordinate(row, 0), coordinate(row, 1), coordinate(row, 2)];
    const node = columns.id ? labels.read(row, columns.id) : labels.add(String(found.length));
    const first = (found[node] ??= { point, row }).row;
    if (found[node].point.some((value, axis) => value !== point[axis])) throw placedTwice(row, first);
    checkWidth(row, table);
  }
  numbers.finish();

  const { labels: names, ids } = labels.finish();
  const twin = ids.length > names.length ? ids.findIndex((id, node) => ids.indexOf(id) < node) : -1;
  if (twin >= 0) throw placedTwice(found[twin].row, found[ids.indexOf(ids[twin])].row);
  const positions = new Array<Point>(names.length).fill([0, 0, 0]);
  found.forEach(({ point }, node) => (positions[ids[node]] = point));
  return { labels: names, positions: inDegrees ? project(positions) : positions };
}

const placedTwice = (row: Row, first: Row): LineError =>
  new LineError(row.line, `this node already has another position, on line ${first.line}`);

/** A decimal comma between commas moves every later cell along. */
function checkWidth({ cells, line }: Row, { header, sample, delimiter }: Table): void {
  const extra = cells[(header ?? sample[0]).cells.length];
  const isShifted = header ? looksNumeric(extra) : delimiter === "," && looksNumeric(extra) && cells.length > 4;
  if (!isShifted) return;
  const problem = `more numbers than line ${(header ?? sample[0]).line} has columns`;
  throw new LineError(line, `${problem}. Name every column, and write decimals with a point`);
}

/** Labels under an unknown name stand before the coordinates. */
function withId(columns: Columns, { cells }: Row): Columns {
  const taken = Object.values(columns).map((column) => column?.index);
  const index = cells.findIndex((name, at) => name !== "" && !taken.includes(at));
  const isFirst = index >= 0 && taken.every((other = 0) => index < other);
  return { ...columns, id: columns.id ?? (isFirst ? { index } : undefined) };
}

function byPlace(sample: Row[]): Columns {
  if (sample.every(({ cells }) => cells.length === 2)) return { x: { index: 0 }, y: { index: 1 } };
  const fractional = sample.find(({ cells }) => /^-?\d+[.,]\d*[1-9]\d*$/.test(cells[0]));
  if (fractional) {
    const problem = `${quoted(fractional.cells[0])} may be a label or a coordinate`;
    throw new LineError(fractional.line, `${problem}. Add a header such as "id x y" or "x y z"`);
  }
  const hasZ = sample.some(({ cells }) => looksNumeric(cells[3]));
  return { id: { index: 0 }, x: { index: 1 }, y: { index: 2 }, z: hasZ ? { index: 3 } : undefined };
}

function metresPerUnit(column: Column | undefined, header: Row | undefined): number {
  const unit = column?.unit?.replace(/^met(?:er|re)s?$/, "m").replace("feet", "ft") ?? "m";
  if (Object.hasOwn(LENGTH.units, unit)) return LENGTH.units[unit];
  throw new LineError(header?.line, `unknown unit ${quoted(unit)}. Use one of ${Object.keys(LENGTH.units).join(", ")}`);
}

/** Longitude and latitude to metres east and north of the first node, on a flat map, which suits a mesh's extent. */
function project(points: Point[]): Point[] {
  const [east, north] = points[0];
  const narrowing = Math.cos((north * Math.PI) / 180);
  const metres = (degrees: number): number => Math.round(degrees * METRES_PER_DEGREE * 1000) / 1000;
  return points.map(([x, y, z]) => [metres((((x - east + 540) % 360) - 180) * narrowing), metres(y - north), z]);
}
