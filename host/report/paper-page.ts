import type { Judgement } from "../study/reproduce/claims.js";
import { Curve } from "../study/reproduce/curve.js";
import {
  type Experiment,
  PROTOCOLS,
  type Point,
  RATES_BPS,
  TAUS_US,
  failedRunsOf,
} from "../study/reproduce/experiment.js";
import { type Bounds, type Check, type Verdict, countOf, rangeOf, worstOf } from "../study/reproduce/verdict.js";
import { SECONDS, counted, formatNumber, formatQuantity } from "../units.js";
import type { Axis, ChartPoint } from "./chart.js";
import { commandLine } from "./command-line.js";
import { type Markup, markup } from "./html.js";
import { renderPage } from "./page.js";
import { type Tone, badge, capitalized, chart, columns, command, folded, note, section, table } from "./parts.js";

const TONES: Record<Verdict, Tone> = { holds: "good", "does not hold": "bad", "too few runs to tell": "open" };
const PARTS: Record<Judgement["part"], string> = {
  IV: "The method",
  "IV-A": "Packets against τ",
  "IV-B": "Time against τ",
  "IV-C": "Packets against time",
};

const TAU: Axis = { label: "τ", dimension: SECONDS, log: true };
const PACKETS: Axis = { label: "packets sent", log: true };
const QUIESCENCE: Axis = { label: "time to quiescence", dimension: SECONDS, log: true };

/** The page of `reproduce`: Figures 1 to 3, and a verdict on each claim. */
export function paperPage(experiment: Experiment, claims: Judgement[]): string {
  const { scenario, nodes, links } = experiment;
  const failedRuns = failedRunsOf(experiment);
  const tally = (Object.keys(TONES) as Verdict[]).filter((verdict) => countOf(claims, verdict) > 0);
  const flags = Object.entries(scenario).flatMap(([name, value]) => [`--${name}`, String(value)]);
  return renderPage({
    kind: "reproduce",
    title: "BE-gossip and MO-gossip: the paper's experiment",
    summary: markup`<p>Section IV of Barroso-Fernández et al., <cite>Optimizing Gossiping for Asynchronous Fault-Prone IoT
      Networks With Memory and Battery Constraints</cite>, run again on ${scenario.topology}: ${counted(nodes, "node")},
      ${counted(links, "link")}, ${counted(scenario.runs, "run")} a point.</p>
      <p><a href="#claims">${counted(claims.length, "claim")}</a>:
      ${tally.map((verdict) => [badge(TONES[verdict], `${verdict}: ${countOf(claims, verdict)}`), " "])}
      ${failedRuns > 0 && badge("bad", `${counted(failedRuns, "run")} broke a property`)}</p>`,
    body: [
      figure(experiment, "Figure 1. Packets against τ", TAU, PACKETS, ({ tauUs, figures: { packets } }) => ({
        x: tauUs,
        y: packets.mean,
        yError: packets.ci95,
      })),
      figure(experiment, "Figure 2. Time against τ", TAU, QUIESCENCE, ({ tauUs, figures: { quiescenceUs } }) => ({
        x: tauUs,
        y: quiescenceUs.mean,
        yError: quiescenceUs.ci95,
      })),
      figure(experiment, "Figure 3. Packets against time", QUIESCENCE, PACKETS, ({ tauUs, figures }) => ({
        x: figures.quiescenceUs.mean,
        xError: figures.quiescenceUs.ci95,
        y: figures.packets.mean,
        yError: figures.packets.ci95,
        note: `τ: ${formatQuantity(tauUs, SECONDS)}`,
      })),
      claimsSection(claims),
      section(
        "Reproduce it",
        command(commandLine(["reproduce", ...flags, "--out", "paper"])),
        note(
          markup`The data lie beside this page, in <a href="data.csv">data.csv</a> and <a href="data.json">data.json</a>.`,
        ),
      ),
    ],
  });
}

/** Two panels on the same scales, for few and for many crashes. */
function figure(experiment: Experiment, title: string, x: Axis, y: Axis, place: (point: Point) => ChartPoint): Markup {
  const all = experiment.points.map(place);
  const spanning = (axis: Axis, amounts: number[]): Axis => ({
    ...axis,
    domain:
      axis === TAU ? [TAUS_US[0], Math.max(...amounts)] : [0.8 * Math.min(...amounts), 1.2 * Math.max(...amounts)],
  });
  const panels = experiment.crashes.map((crashes) =>
    chart({
      title: `${crashes} of ${counted(experiment.nodes, "node")} crash`,
      style: "lines",
      aspect: 0.78,
      x: spanning(
        x,
        all.map((point) => point.x),
      ),
      y: spanning(
        y,
        all.map((point) => point.y),
      ),
      series: PROTOCOLS.flatMap((protocol) =>
        RATES_BPS.map((rateBps, look) => {
          const curve = new Curve(experiment, { protocol, crashes, rateBps });
          return {
            name: curve.name,
            look,
            dashed: protocol === "be",
            points: TAUS_US.map((us) => place(curve.at(us))),
          };
        }),
      ),
    }),
  );
  return section(title, columns(panels), note("Means on log scales. Whiskers are 95% intervals."));
}

const claimsSection = (claims: Judgement[]): Markup =>
  markup`<section id="claims"><h2>The paper's claims</h2>${note(
    "The paper states its claims in words. Each is read here as bounds on ratios of means. A ratio passes if its whole ",
    "95% interval is within the bounds, and fails if the whole of it is outside. The authors' network is not this one, ",
    "and a best τ is the best of one a decade, so a claim that fails here may hold there.",
  )}${Object.entries(PARTS).map(([part, title]) => [
    markup`<h3>${part}. ${title}</h3>`,
    claims.filter((claim) => claim.part === part).map(claimRow),
  ])}</section>`;

function claimRow({ says, measure, verdict, needs, checks }: Judgement): Markup {
  const worst = verdict === "does not hold" ? worstOf(checks) : undefined;
  const miss =
    worst && ` Furthest off: ${formatNumber(worst.ratio)} at ${worst.where}, for a claim of ${wanted(worst)}.`;
  const [passed, failed] = [countOf(checks, "holds"), countOf(checks, "does not hold")];
  const rows = checks.map((one) => [
    one.where,
    formatNumber(one.ratio),
    interval(one),
    wanted(one),
    badge(TONES[one.verdict], one.verdict),
  ]);
  return markup`<div class="claim"><div>${badge(TONES[verdict], verdict)}</div><div><p><strong>${says}</strong></p>
    ${note(`${capitalized(measure)}: ${rangeOf(checks)}.`, miss)}
    ${folded(
      `Of ${checks.length} ratios, ${passed} pass and ${failed} fail; ${needs} must pass`,
      table(says, [["where", "ratio", "95% interval", "claimed", "verdict"], ...rows]),
    )}</div></div>`;
}

const interval = ({ low, high }: Check): string =>
  high === undefined ? "unknown" : `${formatNumber(low)} to ${formatNumber(high)}`;

const wanted = ({ least, most }: Bounds): string =>
  least === undefined ? `under ${most}` : most === undefined ? `over ${least}` : `${least} to ${most}`;
