import type { Command } from "commander";
import { InputError } from "../../errors.js";
import { type CampaignResult, runCampaign } from "../../study/campaign/campaign.js";
import { failureYaml, saveFailure } from "../../study/campaign/failure-file.js";
import type { Failure } from "../../study/campaign/shrink.js";
import { scalar } from "../../sim/scenario/fields.js";
import { counted, formatNumber } from "../../units.js";
import { EXIT, print, printJson, printable, progress, table } from "../output.js";
import { addRunFlags, addScenarioFlags, wholeNumber, withScenario } from "../scenario-flags.js";
import { type SearchFlags, exhaustive } from "./exhaustive.js";

interface Flags extends SearchFlags {
  out: string;
  exhaustive?: boolean;
}

type Saved = Failure & { file?: string };

export function addCheck(program: Command): void {
  addRunFlags(addScenarioFlags(program.command("check"), ["protocol", "runs"]))
    .description("attack a protocol with storms of faults, and shrink any failure to a scenario file")
    .option("--protocol <id>", "see `hushmesh protocols` (default: the scenario's, or else every one)")
    .option("--runs <count>", "storms for each protocol (default: 1,000, or 100 for every one)", scalar)
    .option("--out <folder>", "where failing scenarios go; no file is overwritten", "failures")
    .option("--exhaustive", "instead, walk every schedule, coin and crash point of tiny networks")
    .option("--max-states <count>", "with --exhaustive, where a search stops (default: 3,000,000)", wholeNumber)
    .action((file: string | undefined, flags: Flags) => (flags.exhaustive ? exhaustive : campaign)(file, flags));
}

async function campaign(file: string | undefined, flags: Flags): Promise<void> {
  if (flags.maxStates !== undefined) throw new InputError("--max-states: needs --exhaustive");
  const result = await withScenario(file, flags, (fields) =>
    runCampaign(fields, { workers: flags.workers, onProgress: progress("runs") }),
  );
  const failures = result.failures.map((failure) => save(failure, flags.out));
  if (flags.json) printJson({ ...result, failures });
  else print([summary(result), ...failures.map((failure) => describe(failure, flags.out))].join("\n\n"));
  if (result.failedRuns > 0) process.exitCode = EXIT.violated;
}

/** A folder that cannot be written must not cost the result, which holds the scenario too. */
function save(failure: Failure, folder: string): Saved {
  try {
    return { ...failure, file: saveFailure(failure, folder) };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    process.stderr.write(`hushmesh: ${printable(error.message)}\n`);
    return failure;
  }
}

function summary({ protocols, skipped, runs, failedRuns }: CampaignResult): string {
  const rows = protocols.map((row) => [
    row.protocol,
    ...[row.runs, row.packets, row.excusedRuns, row.missedRuns, row.failedRuns].map(formatNumber),
  ]);
  const verdict = failedRuns === 0 ? "No violation in" : `A property broke in ${formatNumber(failedRuns)} of`;
  const note = (shown: "excusedRuns" | "missedRuns", text: string): string[] =>
    protocols.some((row) => row[shown] > 0) ? [text] : [];
  return [
    table([["protocol", "runs", "packets", "excused", "missed", "failed"], ...rows]),
    "",
    ...note(
      "excusedRuns",
      "Excused: only safety and silence were owed, as the storm outlasted the retries, the greetings or a round.",
    ),
    ...note("missedRuns", "Missed: something did not arrive, in an excused run or where delivery is only probable."),
    ...skipped.map(({ protocol, reason }) => `Skipped ${protocol}: ${printable(reason)}`),
    `${verdict} ${counted(runs, "run")}.`,
  ].join("\n");
}

function describe(failure: Saved, folder: string): string {
  const replay = failure.file === undefined ? "" : `\nReplay it: hushmesh simulate ${failure.file}`;
  return `${failureYaml(failure, folder).trimEnd()}${replay}`;
}
