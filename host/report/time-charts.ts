import type { Plan } from "../sim/plan.js";
import { SHARE, TIME } from "../units.js";
import type { Axis, Chart, ChartPoint } from "./chart.js";
import { meaningOf } from "./freshness.js";
import type { Content, Markup } from "./html.js";
import { capitalized, chart } from "./parts.js";
import type { Recording } from "./recording.js";
import type { Moment } from "./replay.js";

const TRAFFIC_BINS = 60;
/** If a third of the moments fall in this first share of the run, a linear axis would hide them. */
const CROWDED_SHARE = 0.02;

/** The charts beside the map, whose cursors follow the replay. */
export function timeCharts(plan: Plan, { run, moments, coverage, crashesUs }: Recording): Content {
  const endUs = moments[moments.length - 1].timeUs;
  const log = moments.length > 6 && moments[Math.floor(moments.length / 3)].timeUs < CROWDED_SHARE * endUs;
  const shown = log ? moments.slice(1) : moments;
  const startUs = shown[0].timeUs;
  const x: Axis = { label: log ? "time (log scale)" : "time", dimension: TIME, log, domain: [startUs, endUs] };
  const awake = shown.map(({ timeUs, awakeShare }) => ({ x: timeUs, y: awakeShare }));
  const sleeps = Array.from(run.perNode.sleepJ).some((joules) => joules > 0);
  const aspect = sleeps ? 0.5 : 0.72;
  const common = { x, followsReplay: true, aspect, crashesUs: crashesUs.map((us) => Math.max(us, startUs)) };
  const over = (title: string, style: Chart["style"], y: Axis, look: number, points: ChartPoint[]): Markup =>
    chart({ ...common, title, style, y, series: [{ name: title, look, points }] });
  const share = (label: string): Axis => ({ label, dimension: SHARE, domain: [0, 1] });

  const { title, measure } = meaningOf(plan);
  const held = [{ x: startUs, y: shown[0].coverage }, ...coverage.filter((point) => point.x > startUs)];
  return [
    over(capitalized(title), "area", share(measure), 0, held),
    over("Traffic", "steps", { label: "packets a second" }, 1, traffic(shown, log ? Math.log : (us) => us)),
    sleeps && over("Awake", "steps", share("live nodes with their receiver on"), 2, awake),
  ];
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
