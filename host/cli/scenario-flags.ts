import { type Command, InvalidArgumentError } from "commander";
import { InputError } from "../errors.js";
import { scalar, withField } from "../sim/scenario/fields.js";
import { FieldError } from "../sim/scenario/parse.js";
import type { ScenarioInput } from "../sim/scenario/schema.js";
import { readScenarioFile } from "../study/scenario-file.js";

export function wholeNumber(text: string): number {
  if (!/^\d{1,15}$/.test(text)) throw new InvalidArgumentError("Expected a whole number.");
  return Number(text);
}

// Each flag sets the scenario field of its name, and the schema checks it.
const FLAGS: Record<string, [value: string, help: string, parse: (text: string) => unknown]> = {
  protocol: ["id", "see `hushmesh protocols` (default: mo)", String],
  topology: [
    "spec",
    "a file, spatial:NODES:LINKS, disk:NODES:DEGREE, grid:WxH, line:N, ring:N, star:N or complete:N",
    String,
  ],
  range: ["metres", "link positions that are at most this far apart", scalar],
  channel: ["number", "the channel to take from a k7 trace", scalar],
  format: ["kind", "what a topology file holds, if unclear: edges, positions, links, two-way-links or k7", String],
  part: ["number", "keep one part of a disconnected network: 1 is the largest", scalar],
  radio: ["name", "paper (default), esp-now, 802.15.4, lora-sf7 ... lora-sf12", String],
  rate: ["rate", "data rate, such as 1Mbps", scalar],
  tau: ["time", "least time between two SPREADs, such as 10ms", scalar],
  loss: ["share", "the share of frames that each link loses, such as 0.1", scalar],
  crashes: ["count", "nodes that crash in each run", scalar],
  adversary: ["name", "a hostile scheduler or crasher", String],
  runs: ["count", "how many runs (default: 100)", scalar],
  seed: ["number", "the first run's seed (default: 1)", scalar],
};

export interface ScenarioFlags extends Record<string, unknown> {
  set?: string[];
  force?: boolean;
  workers?: number;
  json?: boolean;
}

/** Adds the scenario argument and the flags that override it, but for those in `without`. */
export function addScenarioFlags(command: Command, without: string[] = []): Command {
  command.argument("[scenario]", "a YAML or JSON scenario file");
  for (const [name, [value, help, parse]] of Object.entries(FLAGS)) {
    if (!without.includes(name)) command.option(`--${name} <${value}>`, help, parse);
  }
  return command
    .option("--set <field=value>", "any other field, such as options.beacon=10min (repeatable)", collect)
    .option("--force", "run outside the protocol's assumptions, to see it fail");
}

/** Adds `--workers` and `--json`. */
export const addRunFlags = (command: Command): Command =>
  command
    .option("--workers <count>", "threads (default: one a core)", wholeNumber)
    .option("--json", "print one JSON document");

export const collect = (text: string, earlier: string[] = []): string[] => [...earlier, text];

/** Gives `action` the file's scenario with the flags laid over it. An error in a field names its flag or its line. */
export async function withScenario<T>(
  file: string | undefined,
  flags: ScenarioFlags,
  action: (scenario: ScenarioInput) => Promise<T> | T,
): Promise<T> {
  const source = file === undefined ? undefined : readScenarioFile(file);
  let fields = source?.fields ?? {};
  const flagged = new Map<string, string>();
  const override = (field: string, value: unknown, flag: string): void => {
    fields = withField(fields, field, value);
    flagged.set(field, flag);
  };
  for (const setting of flags.set ?? []) {
    const [, field, value] = /^([^=]+)=(.*)$/.exec(setting) ?? [];
    if (field === undefined) throw new InputError(`--set: expected field=value, not "${setting}"`);
    override(field, scalar(value), `--set ${field}`);
  }
  for (const name of [...Object.keys(FLAGS), "force"]) {
    if (flags[name] !== undefined) override(name, flags[name], `--${name}`);
  }

  try {
    return await action(fields as ScenarioInput);
  } catch (error) {
    if (!(error instanceof FieldError)) throw error;
    const field = error.path.join(".");
    const flag = flagged.get(field) ?? (source === undefined && field in FLAGS ? `--${field}` : undefined);
    if (flag !== undefined) throw new InputError(`${flag}: ${error.problem}`);
    throw file === undefined ? error : new InputError(`${source?.locate(error.path) ?? file}: ${error.message}`);
  }
}
