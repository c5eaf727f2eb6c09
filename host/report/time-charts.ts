import type { Plan } from "../sim/plan.js";
import { SHARE, TIME } from "../units.js";
import type { Axis, Chart, ChartPoint } from "./chart.js";
import type { Markup } from "./html.js";
import { chart, columns } from "./parts.js";
import type { Recording } from "./recording.js";
import type { Moment } from "./replay.js";

const TRAFFIC_BINS = 60;
/** If a third of the moments fall in this first share of the run, a linear axis would hide them. */
const CROWDED_SHARE = 0.02;

export function timeCharts({ protocol, configs }: Plan, { moments }: Recording): Markup {
  const { timeUs: endUs, published } = moments[moments.length - 1];
  const log = moments.length > 6 && moments[Math.floor(moments.length / 3)].timeUs < CROWDED_SHARE * endUs;
  const shown = log ? moments.slice(1) : moments;
  const x: Axis = { label: log ? "time (log scale)" : "time", dimension: TIME, log, domain: [shown[0].timeUs, endUs] };
  const over = (title: string, style: Chart["style"], y: Axis, look: number, points: ChartPoint[]): Markup =>
    chart({ title, style, x, y, series: [{ name: title, look, points }], followsReplay: true });
  const pointsOf = (name: keyof Moment): ChartPoint[] => shown.map((moment) => ({ x: moment.timeUs, y: moment[name] }));

  const decides = protocol.family === "agreement";
  const label = decides ? "live nodes that have decided" : "newest values held by live nodes";
  return columns(
    over(
      decides ? "Decisions" : "Coverage",
      "area",
      { label, dimension: SHARE, domain: [0, 1] },
      0,
      pointsOf("coverage"),
    ),
    over("Traffic", "steps", { label: "packets a second" }, 1, traffic(shown, log ? Math.log : (us) => us)),
    published > configs.length && over("Updates", "area", { label: "values published" }, 2, pointsOf("published")),
  );
}

/** The rate of packets, over spans of about equal width on the page. */
function traffic(moments: Moment[], place: (timeUs: number) => number): ChartPoint[] {
  const last = moments[moments.length - 1];
  const binWidth = (0.999 * (place(last.timeUs) - place(moments[0].timeUs))) / TRAFFIC_BINS;
  const points: ChartPoint[] = [];
  // Packets sent at the very start belong to the first span.
  let from = moments[0].timeUs === 0 ? { ...moments[0], packets: 0 } : moments[0];
  for (const moment of moments) {
    if (moment !== last && place(moment.timeUs) - place(from.timeUs) < binWidth) continue;
    points.push({ x: moment.timeUs, y: (1e6 * (moment.packets - from.packets)) / (moment.timeUs - from.timeUs) });
    from = moment;
  }
  return [{ x: moments[0].timeUs, y: points[0].y }, ...points];
}
