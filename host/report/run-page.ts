import { stringify } from "yaml";
import type { Plan } from "../sim/plan.js";
import { figureTitle, formatFigure } from "../study/figures.js";
import type { SimulationResult } from "../study/simulate.js";
import { shownSeed } from "../study/trace.js";
import { formatNumber } from "../units.js";
import { commandLine } from "./command-line.js";
import { type Content, type Markup, markup } from "./html.js";
import { renderPage } from "./page.js";
import { badge, code, counted, folded, note, section, table, tiles } from "./parts.js";
import { recordRun } from "./recording.js";
import { replaySection } from "./replay-section.js";
import { resourceSections } from "./resources.js";
import { timeCharts } from "./time-charts.js";

const SHOWN_VIOLATIONS = 20;
const HEADLINES = ["coverage", "convergenceUs", "packets", "airtimeUs", "energyJ", "batteryWorstUs"];

/** The page of `simulate`. `args` are the command's arguments. */
export function runPage(plan: Plan, result: SimulationResult, args: string[]): string {
  const replay = commandLine(args, { "--seed": shownSeed(result), "--runs": 1 });
  return renderPage({
    kind: "simulate",
    title: titleOf(plan),
    summary: markup`<p>${describePlan(plan)}</p><p>${violationBadge(result)}</p>`,
    body: [runSections(plan, result), reproduceSection(args, result.scenario, result.runs > 1 ? { replay } : {})],
  });
}

export const violationBadge = ({ failedRuns, runs }: SimulationResult): Markup =>
  failedRuns === 0
    ? badge("good", `No violation in ${counted(runs, "run")}`)
    : badge("bad", `${formatNumber(failedRuns)} of ${counted(runs, "run")} broke a property`);

export const titleOf = ({ scenario, topology }: Plan): string =>
  scenario.name ?? `${scenario.protocol} on ${counted(topology.labels.length, "node")}`;

export function describePlan({ protocol, topology, radio, scenario }: Plan): string {
  const links = topology.neighbours.reduce((sum, around) => sum + around.length, 0) / 2;
  return [
    protocol.id,
    counted(topology.labels.length, "node"),
    counted(links, "link"),
    `${radio.name} radio`,
    counted(scenario.crashes, "crash", "crashes"),
  ].join(" · ");
}

/** The figures of all runs, and a replay of one. */
export function runSections(plan: Plan, result: SimulationResult): Content {
  const recording = recordRun(plan, shownSeed(result));
  const headlines = HEADLINES.filter((name) => name in result.mean);
  return [
    tiles(headlines.map((name) => [figureTitle(name), formatFigure(name, result.mean[name])])),
    result.failedRuns > 0 && violationsSection(result),
    replaySection(plan, recording, timeCharts(plan, recording)),
    resourceSections(plan, result),
    figuresSection(result),
  ];
}

/** `replay` is a second command, and `file` the name that `args` give to the scenario. */
export const reproduceSection = (
  args: string[],
  scenario: unknown,
  { replay, file }: { replay?: string; file?: string } = {},
): Markup =>
  section(
    "Reproduce it",
    code(commandLine(args)),
    replay !== undefined && [note("Only the run in the replay:"), code(replay)],
    folded(file ?? "The whole scenario", code(stringify(scenario))),
  );

function violationsSection({ violations }: SimulationResult): Markup {
  const items = violations
    .slice(0, SHOWN_VIOLATIONS)
    .map(({ seed, property, detail }) => markup`<li>Seed ${seed}, <strong>${property}</strong>: ${detail}</li>`);
  const more =
    violations.length > SHOWN_VIOLATIONS && note(`These are the first ${SHOWN_VIOLATIONS}. --json has more.`);
  return section("Violations", markup`<ul>${items}</ul>`, more);
}

function figuresSection({ mean, spread, runs }: SimulationResult): Markup {
  const head = runs > 1 ? ["mean", "± 95%", "min", "median", "p95", "max"] : ["value"];
  const rows = Object.entries(spread).map(([name, { ci95, min, median, p95, max }]) => [
    figureTitle(name),
    ...[mean[name], ci95, min, median, p95, max].slice(0, head.length).map((amount) => formatFigure(name, amount)),
  ]);
  return section(`Figures of ${counted(runs, "run")}`, table("Figures", [["figure", ...head], ...rows]));
}
