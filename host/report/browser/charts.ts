import * as Plot from "@observablehq/plot";
import type { Axis, Chart, ChartPoint, Series } from "../chart.js";
import { formatOn, scaleFor } from "./axes.js";
import { element, onWidth } from "./dom.js";

const COLOURS = 6;
// One more than the colours, so that the pairs take long to repeat.
const SYMBOLS = ["circle", "square", "triangle", "diamond", "star", "cross", "wye"] as const;
const MARGIN = { marginTop: 28, marginBottom: 44, marginRight: 24 };
const CHARACTER_PX = 7;

const colourOf = ({ look }: Series): string => `var(--series-${look % COLOURS})`;

/** Draws a chart into its figure, and keeps it fitted. Returns a function that moves its cursor to a time. */
export function mountChart(figure: HTMLElement, chart: Chart): (timeUs: number) => void {
  const cursor = element("div", "cursor");
  const frame = element("div", "frame");
  figure.append(legend(chart), frame);
  let scale: Plot.Scale | undefined;
  let cursorUs = 0;
  const moveCursor = (timeUs: number): void => {
    cursorUs = timeUs;
    if (!chart.followsReplay || !scale) return;
    cursor.style.left = `${scale.apply(Math.max(timeUs, chart.x.domain?.[0] ?? 0))}px`;
  };
  onWidth(frame, (width) => {
    const plot = draw(chart, width);
    plot.setAttribute("role", "img");
    scale = plot.scale("x");
    frame.replaceChildren(plot, ...(chart.followsReplay ? [cursor] : []));
    moveCursor(cursorUs);
  });
  return moveCursor;
}

function draw(chart: Chart, width: number): ReturnType<typeof Plot.plot> {
  const series = chart.style === "stack" ? stacked(chart.series) : chart.series;
  const points = series.flatMap((one) => one.points);
  const reach = (axis: Axis, amount: number, error = 0): number[] => [lowEnd(axis, amount, error), amount + error];
  const height = Math.round(Math.min(440, Math.max(chart.followsReplay ? 190 : 250, (chart.aspect ?? 0.55) * width)));
  const y = scaleFor(
    chart.y,
    points.flatMap((point) => reach(chart.y, point.y, point.yError)),
    Math.floor(height / 45),
  );
  const x = scaleFor(
    chart.x,
    points.flatMap((point) => reach(chart.x, point.x, point.xError)),
    Math.floor(width / 85),
  );
  const widestTick = Math.max(...y.ticks.map((tick) => (y.tickFormat as (tick: number) => string)(tick).length));
  const inset = chart.style === "lines" || chart.style === "dots" ? 10 : 0;
  const crashes = chart.crashesUs ?? [];
  const yLabel = chart.y.label === chart.title.toLowerCase() ? null : chart.y.label;
  const marked = points.filter((point) => point.marked);
  const tips = chart.series.flatMap((one, index) =>
    one.points.map((point, place) => ({ ...series[index].points[place], text: describe(chart, one, point) })),
  );
  return Plot.plot({
    ...MARGIN,
    // The cursors of a replay's charts line up, unless one needs very long ticks.
    marginLeft: 14 + CHARACTER_PX * Math.max(widestTick, chart.followsReplay ? 7 : 0),
    width,
    height,
    style: { fontSize: "12px", fontFamily: "inherit", overflow: "visible" },
    ariaLabel: `${chart.title}: ${chart.y.label} against ${chart.x.label}`,
    x: { ...x, inset, label: chart.x.label, labelAnchor: "center", labelArrow: "none", labelOffset: 38, line: true },
    y: { ...y, inset, clamp: true, label: yLabel, labelArrow: "none", grid: true, tickSize: 0, tickPadding: 6 },
    marks: [
      // A stack is painted from the top down, each layer over the one above.
      (chart.style === "stack" ? series.toReversed() : series).map((one) => marksOf(chart, one)),
      Plot.dot(marked, { x: "x", y: "y", r: 9, strokeWidth: 1.5 }),
      Plot.dotX(crashes, { frameAnchor: "bottom", symbol: "times", r: 3.5, stroke: "var(--bad)", strokeWidth: 2 }),
      Plot.tip(tips, Plot.pointer({ x: "x", y: "y", title: "text", fill: "var(--card)", fontSize: 12 })),
    ],
  });
}

/** An interval may reach below zero, which no figure can and a log scale cannot show. */
const lowEnd = ({ log }: Axis, amount: number, error = 0): number => Math.max(amount - error, log ? amount / 3 : 0);

function stacked(series: Series[]): Series[] {
  const tops = series[0].points.map(() => 0);
  return series.map((one) => ({
    ...one,
    points: one.points.map((point, at) => ({ ...point, y: (tops[at] += point.y) })),
  }));
}

function marksOf({ style, x, y }: Chart, series: Series): Plot.Markish {
  const { points } = series;
  const colour = colourOf(series);
  const at = { x: "x", y: "y" };
  if (style === "stack") {
    const half = points.length > 60 ? 0.5 : 0.42;
    const bars = points.flatMap((bar) => [
      [bar.x - half, 0],
      [bar.x - half, bar.y],
      [bar.x + half, bar.y],
      [bar.x + half, 0],
    ]);
    return Plot.areaY(bars, { x: "0", y2: "1", y1: 0, fill: colour });
  }
  if (style === "area" || style === "steps") {
    const curve = style === "steps" ? "step-before" : "linear";
    return [
      Plot.areaY(points, { ...at, curve, y1: 0, y2: "y", fill: colour, fillOpacity: 0.14 }),
      Plot.line(points, { ...at, curve, stroke: colour, strokeWidth: 2 }),
    ];
  }
  const whisker = { stroke: colour, strokeOpacity: 0.6 };
  const [wide, tall] = [points.filter((p) => p.xError), points.filter((p) => p.yError)];
  return [
    Plot.ruleX(tall, { ...whisker, x: "x", y1: (p) => lowEnd(y, p.y, p.yError), y2: (p) => p.y + p.yError }),
    Plot.ruleY(wide, { ...whisker, y: "y", x1: (p) => lowEnd(x, p.x, p.xError), x2: (p) => p.x + p.xError }),
    style === "lines" ? line(series, points) : null,
    dots(series, points),
  ];
}

const line = (series: Series, points: ChartPoint[]): Plot.Markish =>
  Plot.line(points, { x: "x", y: "y", stroke: colourOf(series), strokeDasharray: series.dashed ? "5 4" : undefined });

const dots = (series: Series, points: ChartPoint[]): Plot.Markish =>
  Plot.dot(points, {
    x: "x",
    y: "y",
    r: 3.5,
    symbol: SYMBOLS[series.look % SYMBOLS.length],
    stroke: colourOf(series),
    fill: series.dashed ? "var(--card)" : colourOf(series),
  });

function describe({ x, y, series, style }: Chart, { name }: Series, point: ChartPoint): string {
  const reading = (axis: Axis, amount: number, error?: number): string =>
    `${axis.label}: ${formatOn(axis, amount)}${error ? ` ± ${formatOn(axis, error)}` : ""}`;
  const lines = [series.length > 1 && name, point.note, style !== "stack" && reading(x, point.x, point.xError)];
  return [...lines, reading(y, point.y, point.yError)].filter(Boolean).join("\n");
}

function legend({ series, style, markedName }: Chart): HTMLElement {
  const across = [0, 1, 2].map((x) => ({ x, y: 0 }));
  const key = (name: string, ...marks: Plot.Markish[]): HTMLElement => {
    const icon = Plot.plot({
      width: 28,
      height: 16,
      margin: 0,
      axis: null,
      x: { domain: [0, 2] },
      y: { domain: [-1, 1] },
      marks,
    });
    icon.setAttribute("aria-hidden", "true");
    return element("li", "", icon, name);
  };
  const keyOf = (one: Series): HTMLElement =>
    style === "stack"
      ? key(one.name, Plot.frame({ fill: colourOf(one), inset: 2, rx: 2 }))
      : key(one.name, style === "lines" ? line(one, across) : null, dots(one, [across[1]]));
  const keys = series.length > 1 ? series.map(keyOf) : [];
  if (markedName) keys.push(key(markedName, Plot.dot([across[1]], { x: "x", y: "y", r: 7 })));
  return element("ul", "legend", ...keys);
}
