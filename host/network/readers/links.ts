import { MAX_NODES } from "../limits.js";
import { type Arc, type Edge, type Topology, fromArcs, fromEdges } from "../topology.js";
import { Labels, Numbers } from "./cells.js";
import { LineError, type Row } from "./rows.js";
import type { Column, Table } from "./table.js";

function endsOf({ columns, header }: Table): [Column, Column] {
  if (columns.from && columns.to) return [columns.from, columns.to];
  if (header) throw new LineError(header.line, 'the header names no columns such as "src" and "dst"');
  return [{ index: 0 }, { index: 1 }];
}

/** Rows of `a b`, each a perfect two-way link. */
export function readEdges(table: Table): Topology {
  const [from, to] = endsOf(table);
  const seen = new Labels();
  const edges: Edge[] = [];
  for (const row of table.rows()) edges.push([seen.read(row, from), seen.read(row, to)]);
  const { labels, ids } = seen.finish();
  return fromEdges(
    labels,
    edges.map(([a, b]) => [ids[a], ids[b]]),
  );
}

/** Rows of `src dst probability`. With `twoWay`, a row also stands for the way back, unless that has its own. */
export function readLinks(table: Table, twoWay: boolean): Topology {
  const [from, to] = endsOf(table);
  const delivery = table.columns.delivery ?? { index: Math.max(from.index, to.index) + 1 };
  const seen = new Labels();
  const numbers = new Numbers(table.delimiter);
  const found = new Map<number, { arc: Arc; line: number }>();
  for (const row of table.rows()) {
    const arc: Arc = [seen.read(row, from), seen.read(row, to), numbers.delivery(row, delivery)];
    const key = arc[0] * MAX_NODES + arc[1];
    const earlier = found.get(key);
    if (earlier === undefined) {
      found.set(key, { arc, line: row.line });
    } else if (earlier.arc[2] !== arc[2]) {
      throw new LineError(
        row.line,
        `this link has another delivery ratio on line ${earlier.line}. Keep one, or their mean`,
      );
    }
    if (mayBeSplit(row, delivery, table)) {
      throw new LineError(row.line, "this may be a decimal comma. Write decimals with a point, or name every column");
    }
  }
  const { labels, ids } = seen.finish();
  const arcs = [...found.values()].map(({ arc: [a, b, share] }): Arc => [ids[a], ids[b], share]);
  return fromArcs(labels, twoWay ? [...arcs.map(([a, b, share]): Arc => [b, a, share]), ...arcs] : arcs);
}

/** "0,9" between commas reads as a ratio of 0 and an extra column. */
function mayBeSplit({ cells }: Row, { index }: Column, { delimiter, header }: Table): boolean {
  const isUnnamed = cells.length > (header?.cells.length ?? index + 1);
  return delimiter === "," && isUnnamed && cells[index] === "0" && /^\d+$/.test(cells[index + 1]);
}
