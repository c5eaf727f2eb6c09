import { InputError } from "../errors.js";
import { formatNumber } from "../units.js";

/** The most ids that a module has room for. */
export const MAX_NODES = 16_384;
/** Counting a two-way link once. Enough for complete:2048. */
const MAX_LINKS = 2 ** 21;
/** Of a topology file, and of what it holds once gunzipped. */
export const MAX_FILE_BYTES = 2 ** 25;
export const MAX_LINES = 500_000;
export const MAX_LINE_LENGTH = 10_000;
export const MAX_LABEL_LENGTH = 200;
export const MAX_COORDINATE_M = 1e9;

export function checkSize(nodes: number, links: number): void {
  if (nodes > MAX_NODES) throw new InputError(`more nodes than the limit of ${formatNumber(MAX_NODES)}`);
  if (links > MAX_LINKS) throw new InputError(`more links than the limit of ${formatNumber(MAX_LINKS)}`);
}
