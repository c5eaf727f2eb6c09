import { InputError } from "../errors.js";
import { formatNumber } from "../units.js";

/** The most ids that a module has room for. */
export const MAX_NODES = 16_384;
/** Counting a two-way link once. Enough for complete:2048. */
export const MAX_LINKS = 2 ** 21;

export function checkSize(nodes: number, links: number): void {
  if (nodes > MAX_NODES) throw new InputError(`more nodes than the limit of ${formatNumber(MAX_NODES)}`);
  if (links > MAX_LINKS) throw new InputError(`more links than the limit of ${formatNumber(MAX_LINKS)}`);
}
