// A replay as a page stores it, and how its nodes look. Both Node and the browser use this file.

export type Place = [x: number, y: number];

/** The whole network at one time. Counts run from the start. */
export interface Moment {
  timeUs: number;
  coverage: number;
  /** Of the live nodes' time since the moment before. */
  awakeShare: number;
  packets: number;
}

/** One node at one moment. `awakeShare` and `sent` cover the time since the moment before. */
export interface Cell {
  share: number;
  awakeShare: number;
  up: boolean;
  sent: boolean;
}

export interface Replay {
  /** What a cell's `share` is called. */
  shareTitle: string;
  labels: string[];
  /** With y pointing down, and the longer side running from 0 to 1. */
  places: Place[];
  links: [number, number][];
  /** The nodes of each floor, if there are several. */
  floors: number[][];
  moments: Moment[];
  /** In base 64. */
  cells: string;
  /** What the panel lists for a selected node: a title, and each node's text. */
  figures: [title: string, texts: string[]][];
}

export const CELL_BYTES = 2;
const DOWN = 0x7f;
const SENT = 0x80;

export function writeCell(cells: Uint8Array, index: number, { share, awakeShare, up, sent }: Cell): void {
  // Rounding down keeps 100% for nodes that lack nothing.
  cells[index * CELL_BYTES] = Math.floor(share * 100 + 1e-9);
  cells[index * CELL_BYTES + 1] = (up ? Math.round(awakeShare * 100) : DOWN) | (sent ? SENT : 0);
}

export function readCell(cells: Uint8Array, index: number): Cell {
  const flags = cells[index * CELL_BYTES + 1];
  const up = (flags & ~SENT) !== DOWN;
  return {
    share: cells[index * CELL_BYTES] / 100,
    awakeShare: up ? (flags & ~SENT) / 100 : 0,
    up,
    sent: flags >= SENT,
  };
}

/** Each state has its own shape, so none depends on colour. */
export type NodeState = "awake" | "asleep" | "down";

export const stateOf = ({ up, awakeShare }: Cell): NodeState => (!up ? "down" : awakeShare < 0.5 ? "asleep" : "awake");

/** An SVG path around the origin. */
export function outline(state: NodeState, radius: number): string {
  const [r, tip, arm] = [radius, 0.9 * radius, 0.8 * radius].map((length) => Number(length.toFixed(1)));
  if (state === "awake") return `M${r} 0A${r} ${r} 0 0 0 ${-r} 0A${r} ${r} 0 0 0 ${r} 0Z`;
  if (state === "asleep") return `M0 ${-tip}L${tip} 0L0 ${tip}L${-tip} 0Z`;
  return `M${-arm} ${-arm}L${arm} ${arm}M${-arm} ${arm}L${arm} ${-arm}`;
}

// From light to dark, so that it reads in grey too.
const RAMP = [
  [255, 247, 200],
  [173, 222, 160],
  [62, 180, 185],
  [34, 118, 180],
  [30, 56, 140],
];

export function shareColour(share: number): string {
  const place = share * (RAMP.length - 1);
  const low = Math.min(Math.floor(place), RAMP.length - 2);
  const mixed = RAMP[low].map((level, channel) => Math.round(level + (place - low) * (RAMP[low + 1][channel] - level)));
  return `#${mixed.map((level) => level.toString(16).padStart(2, "0")).join("")}`;
}

/** Where the nodes fall in a box, and how large they can be. */
export function fit(places: Place[], width: number, height: number): { spots: Place[]; radius: number } {
  const [spanX, spanY] = extentOf(places);
  const radius = Math.max(2, Math.min(13, 0.16 * Math.sqrt((width * height) / places.length), crowding(places, width)));
  const margin = 2 * radius + 8;
  const scale = Math.min((width - 2 * margin) / (spanX || 1e-9), (height - 2 * margin) / (spanY || 1e-9));
  const spots = places.map(([x, y]): Place => [
    width / 2 + (x - spanX / 2) * scale,
    height / 2 + (y - spanY / 2) * scale,
  ]);
  return { spots, radius };
}

/** Nodes along one line have less room than their box suggests. */
const crowding = (places: Place[], width: number): number =>
  Math.min(...extentOf(places)) < 0.02 ? (0.35 * width) / places.length : Infinity;

export const extentOf = (places: Place[]): Place =>
  places.reduce(([right, bottom], [x, y]) => [Math.max(right, x), Math.max(bottom, y)], [0, 0]);
