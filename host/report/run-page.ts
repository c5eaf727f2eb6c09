import { stringify } from "yaml";
import { linkCount } from "../network/topology.js";
import type { Plan } from "../sim/plan.js";
import { formatFigure } from "../study/figures.js";
import type { SimulationResult } from "../study/simulate.js";
import { shownSeed } from "../study/trace.js";
import { SHARE, TIME, counted, formatNumber, formatQuantity } from "../units.js";
import { commandLine } from "./command-line.js";
import { DecisionLog } from "./decisions.js";
import { meaningOf } from "./freshness.js";
import { type Content, type Markup, markup } from "./html.js";
import { renderPage } from "./page.js";
import { badge, code, command, folded, note, section, table, tiles, titleOfFigure } from "./parts.js";
import { recordRun } from "./recording.js";
import { replaySection } from "./replay-section.js";
import { resourceSections } from "./resources.js";

const SHOWN_VIOLATIONS = 20;

/** The page of `simulate`. `args` are the command's arguments. */
export const runPage = (plan: Plan, result: SimulationResult, args: string[]): string =>
  renderPage({
    kind: "simulate",
    title: titleOf(plan),
    summary: markup`<p>${describePlan(plan)}</p><p>${violationBadge(result)}</p>`,
    body: runSections(plan, result, args),
  });

export const violationBadge = ({ failedRuns, runs }: SimulationResult): Markup =>
  failedRuns === 0
    ? badge("good", `No violation in ${counted(runs, "run")}`)
    : badge("bad", `${formatNumber(failedRuns)} of ${counted(runs, "run")} broke a property`);

export const titleOf = ({ scenario, topology }: Plan): string =>
  scenario.name ?? `${scenario.protocol} on ${counted(topology.labels.length, "node")}`;

export function describePlan({ protocol, topology, radio, board, scenario }: Plan): string {
  const links = linkCount(topology);
  const facts = [
    protocol.id,
    counted(topology.labels.length, "node"),
    counted(links, "link"),
    `${radio.name} radio`,
    board.name,
    scenario.loss && `${formatQuantity(scenario.loss, SHARE)} loss`,
    scenario.crashes && counted(scenario.crashes, "crash", "crashes"),
    scenario.duration && formatQuantity(scenario.duration, TIME),
  ];
  // A line breaks only between facts.
  return facts.flatMap((fact) => (fact ? fact.replaceAll(" ", "\u00a0") : [])).join("\u00a0· ");
}

/** The figures of all runs, a replay of one, and the commands that give them again. */
export function runSections(plan: Plan, result: SimulationResult, args: string[]): Content {
  const seed = shownSeed(result);
  const decisions = plan.protocol.problem === "agreement" ? new DecisionLog() : undefined;
  const recording = recordRun(plan, seed, (world) => decisions?.watch(world));
  const titleOfTile = (name: string): string => (name === "coverage" ? meaningOf(plan).title : titleOfFigure(name));
  return [
    tiles(headlinesOf(result).map((name) => [titleOfTile(name), formatFigure(name, result.mean[name])])),
    result.failedRuns > 0 && violationsSection(result),
    replaySection(plan, recording, decisions),
    decisions?.section(seed),
    resourceSections(plan, result),
    figuresSection(result),
    section(
      "Reproduce it",
      command(commandLine(args)),
      result.runs > 1 && [
        note("Only the run in the replay:"),
        command(commandLine(args, { "--seed": seed, "--runs": 1 })),
      ],
      scenarioText("The whole scenario", result.scenario),
    ),
  ];
}

/** Agreement and lock-step protocols have figures that say more than the usual ones. */
function headlinesOf({ mean }: SimulationResult): string[] {
  const firstOf = (...names: string[]): string => names.find((name) => name in mean) as string;
  const time = firstOf("decisionUs", "slowestRumorUs", "convergenceUs");
  return ["coverage", time, "packets", firstOf("rounds", "busyRounds", "airtimeUs"), "energyJ", "batteryWorstUs"];
}

export const scenarioText = (title: string, scenario: unknown): Markup => folded(title, code(stringify(scenario)));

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
    titleOfFigure(name),
    ...[mean[name], ci95, min, median, p95, max].slice(0, head.length).map((amount) => formatFigure(name, amount)),
  ]);
  return section(`Figures of ${counted(runs, "run")}`, table("Figures", [["figure", ...head], ...rows]));
}
