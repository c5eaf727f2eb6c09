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
  /** What the marked points are. */
  markedName?: string;
}
