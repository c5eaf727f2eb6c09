// `hushmesh check --exhaustive`.
import { InputError } from "../../errors.js";
import { type ExhaustiveResult, STATE_LIMITS, searchAll } from "../../study/exhaustive/exhaustive.js";
import type { Cut } from "../../study/exhaustive/model.js";
import { formatNumber } from "../../units.js";
import { EXIT, print, printJson, progress, table } from "../output.js";
import { type ScenarioFlags, withScenario } from "../scenario-flags.js";

export interface SearchFlags extends ScenarioFlags {
  maxStates?: number;
}

const CAMPAIGN_FLAGS = ["radio", "rate", "tau", "loss", "crashes", "adversary", "runs", "seed", "set"];

const CUTS: Record<Cut, string> = {
  states: "the search stopped at --max-states, having covered every schedule up to its depth",
  rounds: "in some schedules a node used up its rounds, and was then held only to safety",
  inFlight: "a node sent nothing more while a link still held its last frame",
  slowTimers: "reminders came only when nothing else could happen",
  coins: "a call drew more than three random numbers, and only the first three were tried in every combination",
};

export async function exhaustive(file: string | undefined, flags: SearchFlags): Promise<void> {
  const { maxStates, workers } = flags;
  const stray = CAMPAIGN_FLAGS.find((name) => flags[name] !== undefined);
  if (stray)
    throw new InputError(`--${stray}: has no meaning with --exhaustive, which takes a protocol and a topology`);
  if (maxStates === 0 || (maxStates ?? 0) > STATE_LIMITS.most) {
    throw new InputError(`--max-states: expected 1 to ${formatNumber(STATE_LIMITS.most)}`);
  }
  const result = await withScenario(file, flags, (fields) =>
    searchAll(fields, { maxStates, workers, onProgress: progress("searches") }),
  );
  if (flags.json) printJson(result);
  else print(describe(result));
  if (result.violations.length > 0) process.exitCode = EXIT.violated;
}

const settingsOf = (fields: object): string[] =>
  Object.entries(fields).flatMap(([name, value]) => (value ? [`${name} ${value}`] : []));

function describe({ searches, states, violations }: ExhaustiveResult): string {
  const rows = searches.map((search) => [
    search.protocol,
    search.network,
    search.values.map((values) => values.join(",") || "-").join(" "),
    settingsOf({ ...search.faults, retries: search.options.retries, rounds: search.options.rounds }).join(", "),
    search.violated ? "VIOLATION" : search.cuts.join(", ") || "none",
    formatNumber(search.states),
    formatNumber(search.depth),
  ]);
  const cuts = [...new Set(searches.flatMap((search) => search.cuts))];
  const failures = violations.map(({ protocol, network, property, detail, trace }) =>
    [`${protocol} on ${network} breaks ${property}: ${detail}`, ...trace.map((step, at) => `${at + 1}. ${step}`)].join(
      "\n  ",
    ),
  );
  return [
    table([["protocol", "links", "values", "bounds", "cut by", "states", "depth"], ...rows], 5),
    cuts.map((cut) => `${cut}: ${CUTS[cut]}.`).join("\n"),
    ...failures,
    failures.length === 0 ? `No violation in ${formatNumber(states)} states.` : "",
  ]
    .filter((part) => part !== "")
    .join("\n\n");
}
