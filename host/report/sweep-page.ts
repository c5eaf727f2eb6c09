import { dimensionOf, formatFigure } from "../study/figures.js";
import type { Axis as Varied } from "../study/sweep/axis.js";
import type { SweepPoint, SweepResult } from "../study/sweep/result.js";
import { RATE, counted, formatNumber } from "../units.js";
import type { Axis, ChartPoint, Series } from "./chart.js";
import { commandLine } from "./command-line.js";
import { type Content, type Markup, markup } from "./html.js";
import { renderPage } from "./page.js";
import { badge, capitalized, chart, columns, command, folded, note, section, table, titleOfFigure } from "./parts.js";
import { scenarioText } from "./run-page.js";

const HEADLINES = ["energyJ", "convergenceUs", "packets", "airtimeUs", "coverage", "batteryWorstUs"];
const MOST_SERIES = 12;
const MOST_ROWS = 1000;
/** Amounts that span this factor get a log scale. */
const LOG_SPAN = 30;

/** The page of `sweep` and `merge`. `args` are the command's arguments. */
export function sweepPage(result: SweepResult, args: string[]): string {
  const { axes, points, scenario } = result;
  const failed = points.filter(({ failedRuns }) => failedRuns > 0).length;
  const verdict =
    failed === 0 ? badge("good", "No violation") : badge("bad", `${counted(failed, "point")} broke a property`);
  // Lines run along quantities, the longest first. Names, such as protocols, tell the lines apart.
  const quantities = axes.filter(({ amounts, values }) => amounts && values.length > 1);
  const across = (quantities.length > 0 ? quantities : axes.slice(0, 1)).toSorted(
    (a, b) => b.values.length - a.values.length,
  );
  const varied = axes.map(({ field, values }) => `${field} (${counted(values.length, "value")})`);
  const runs = points.reduce((sum, point) => sum + point.runs, 0);
  return renderPage({
    kind: "sweep",
    title: scenario.name ?? `Sweep of ${axes.map(({ field }) => field).join(" and ")}`,
    summary: markup`<p>${[...varied, counted(points.length, "point"), counted(runs, "run")].join(" · ")}</p><p>${verdict}</p>`,
    body: [
      tradeOffSection(result, across[0]),
      across.map((axis) => figuresSection(result, axis)),
      section("All points", pointTable("points", axes, points)),
      reproduceSection(result, args),
    ],
  });
}

/** A merge does not know how its shards were started, so its command works from the scenario that they share. */
function reproduceSection({ axes, scenario }: SweepResult, args: string[]): Markup {
  const isMerge = args[0] === "merge";
  const flags = axes.flatMap(({ field, values }) => ["--vary", `${field}=${values.join(",")}`]);
  return section(
    "Reproduce it",
    isMerge && note("Save the scenario below as scenario.yaml, and run:"),
    command(commandLine(isMerge ? ["sweep", "scenario.yaml", ...flags] : args)),
    scenarioText("The scenario that all points share", scenario),
  );
}

const describe = ({ values }: SweepPoint, axes: Varied[]): string =>
  axes.map(({ field }) => `${field} ${values[field]}`).join(", ");

const warning = ({ failedRuns }: SweepPoint): string =>
  failedRuns > 0 ? `\n${counted(failedRuns, "run")} failed` : "";

/** One group for each setting of the fields other than `along`. */
function groupsAlong({ axes, points }: SweepResult, along: Varied): [name: string, points: SweepPoint[]][] {
  const others = axes.filter((axis) => axis !== along);
  const groups = new Map<string, SweepPoint[]>();
  for (const point of points.toSorted((a, b) => placeOn(along, a) - placeOn(along, b))) {
    const name = describe(point, others);
    if (!groups.has(name)) groups.set(name, []);
    groups.get(name)?.push(point);
  }
  return [...groups];
}

function placeOn({ field, values, amounts }: Varied, point: SweepPoint): number {
  const index = values.indexOf(point.values[field]);
  return amounts?.[index] ?? index;
}

const spansWidely = (amounts: number[]): boolean =>
  Math.min(...amounts) > 0 && Math.max(...amounts) >= LOG_SPAN * Math.min(...amounts);

const figureAxis = (figure: string, points: SweepPoint[]): Axis => ({
  label: titleOfFigure(figure),
  dimension: dimensionOf(figure),
  log: spansWidely(points.map(({ mean }) => mean[figure])),
});

function tradeOffSection(result: SweepResult, along: Varied): Markup {
  const { axes, points } = result;
  const groups = groupsAlong(result, along);
  const place = (point: SweepPoint): ChartPoint => ({
    x: point.mean.convergenceUs,
    xError: point.spread.convergenceUs.ci95,
    y: point.mean.energyJ,
    yError: point.spread.energyJ.ci95,
    marked: point.bestTradeOff,
    note: describe(point, groups.length > MOST_SERIES ? axes : [along]) + warning(point),
  });
  const series = (groups.length > MOST_SERIES ? [["", points] as const] : groups).map(
    ([name, members], look): Series => ({ name, look, points: members.map(place) }),
  );
  const best = points.filter(({ bestTradeOff }) => bestTradeOff).sort((a, b) => a.mean.energyJ - b.mean.energyJ);
  return section(
    "Energy against time",
    chart({
      title: "Lower and further left is better",
      aspect: 0.4,
      style: along.amounts && groups.length <= MOST_SERIES ? "lines" : "dots",
      x: { ...figureAxis("convergenceUs", points), label: "time to converge" },
      y: figureAxis("energyJ", points),
      series,
      markedName: "best trade-off",
    }),
    note(
      "A point is a best trade-off if nothing else that works under the same conditions needs both less energy and ",
      "less time. Whiskers are 95% intervals of the means.",
    ),
    best.length > 0 && [markup`<h3>The best trade-offs</h3>`, pointTable("best trade-offs", axes, best)],
  );
}

function figuresSection(result: SweepResult, along: Varied): Markup {
  const { field, values, amounts, column } = along;
  const groups = groupsAlong(result, along);
  const x: Axis = amounts
    ? {
        label: field,
        dimension: column.endsWith("Bps") ? RATE : dimensionOf(column),
        log: spansWidely(amounts),
        whole: amounts.every(Number.isInteger),
      }
    : { label: field, categories: values.map(String) };
  const draw = (figure: string): Markup => {
    const has = ({ mean }: SweepPoint): boolean => figure in mean;
    const series = groups.slice(0, MOST_SERIES).map(([name, members], look) => ({
      name,
      look,
      points: members.filter(has).map((point) => ({
        x: placeOn(along, point),
        y: point.mean[figure],
        yError: point.spread[figure].ci95,
        note: warning(point).trim(),
      })),
    }));
    const y = figureAxis(figure, result.points.filter(has));
    return chart({ title: capitalized(y.label), style: amounts ? "lines" : "dots", x, y, series });
  };
  const figures = [...new Set(result.points.flatMap(({ mean }) => Object.keys(mean)))];
  const rest = figures.filter((figure) => !HEADLINES.includes(figure));
  return section(
    `Figures against ${field}`,
    groups.length > MOST_SERIES && note(`These are the first ${MOST_SERIES} of ${counted(groups.length, "line")}.`),
    columns(HEADLINES.filter((figure) => figures.includes(figure)).map(draw)),
    folded(counted(rest.length, "more figure"), columns(rest.map(draw))),
  );
}

function pointTable(name: string, axes: Varied[], points: SweepPoint[]): Content {
  const figures = HEADLINES.filter((figure) => points.every(({ mean }) => figure in mean));
  const rows = points
    .slice(0, MOST_ROWS)
    .map((point) => [
      ...axes.map(({ field }) => String(point.values[field])),
      ...figures.map((figure) => formatFigure(figure, point.mean[figure])),
      point.failedRuns > 0 ? badge("bad", formatNumber(point.failedRuns)) : "0",
    ]);
  return [
    table(name, [[...axes.map(({ field }) => field), ...figures.map(titleOfFigure), "failed runs"], ...rows]),
    points.length > MOST_ROWS && note(`These are the first ${formatNumber(MOST_ROWS)}. sweep.csv has all.`),
  ];
}
