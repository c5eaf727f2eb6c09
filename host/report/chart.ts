// What a page tells its script to draw. Plain data, in base units.
import type { Dimension } from "../units.js";

export interface Axis {
  label: string;
  dimension?: Dimension;
  log?: boolean;
  /** Ticks fall on whole numbers only. */
  whole?: boolean;
  domain?: [number, number];
  /** For a field that is not a number: the names of the places 0, 1, 2 and so on. */
  categories?: string[];
}

export interface ChartPoint {
  x: number;
  y: number;
  /** Half the width of the 95% interval on each axis. */
  xError?: number;
  yError?: number;
  /** Shown with the point's figures under the pointer. */
  note?: string;
  /** Drawn with a ring around it. */
  marked?: boolean;
}

export interface Series {
  name: string;
  /** Picks a colour and, for those who cannot tell colours apart, a symbol. */
  look: number;
  dashed?: boolean;
  points: ChartPoint[];
}

export interface Chart {
  title: string;
  /** `steps` holds each amount since the point before. `stack` piles up series that have the same x, one unit apart. */
  style: "lines" | "dots" | "area" | "steps" | "stack";
  x: Axis;
  y: Axis;
  series: Series[];
  /** Shows where the replay stands. */
  followsReplay?: boolean;
  /** Times to mark with a cross on the x axis. */
  crashesUs?: number[];
  /** As a share of the width, within bounds that keep it legible. Default: 0.55. */
  aspect?: number;
  /** What the marked points are. */
  markedName?: string;
}
