import path from "node:path";
import { type Command, InvalidArgumentError } from "commander";
import { type Firmware, planFirmware } from "../../firmware/firmware.js";
import { KEY_FILE, type KeyChoice, type Outcome, writeProject } from "../../firmware/project.js";
import { formatNumber } from "../../units.js";
import { print, printJson, table } from "../output.js";
import { type ScenarioFlags, addScenarioFlags, withScenario } from "../scenario-flags.js";

interface Flags extends ScenarioFlags, KeyChoice {
  out: string;
}

function folderName(text: string): string {
  if (text === "") throw new InvalidArgumentError("Expected a folder.");
  return text;
}

export function addFirmware(program: Command): void {
  addScenarioFlags(program.command("firmware"))
    .description("write an ESP-IDF project that runs a scenario on ESP32 boards, or update one")
    .requiredOption("--out <folder>", "the project's folder", folderName)
    .option("--key-file <file>", "the network key, as 64 hex digits (default: the project's, or a fresh one)")
    .option("--new-key", "let the key differ from the one that the project's boards have")
    .option("--json", "print one JSON document")
    .action(async (file: string | undefined, flags: Flags) => {
      const firmware = await withScenario(file, flags, planFirmware);
      const outcome = writeProject(flags.out, firmware, flags);
      const { protocol, arenaBytes, notes } = firmware;
      if (flags.json) printJson({ schema: 1, protocol: protocol.id, arenaBytes, ...outcome, notes });
      else print(describe(flags.out, firmware, outcome));
    });
}

function describe(folder: string, firmware: Firmware, outcome: Outcome): string {
  const { protocol, configs, arenaBytes, notes } = firmware;
  const size = `${formatNumber(configs.length)} of ${formatNumber(configs[0].capacity)} ids in use`;
  const rows = outcome.nodes.filter(({ provision }) => provision).map(({ id, label }) => [String(id), label]);
  return [
    `${outcome.created ? "Wrote" : "Updated"} ${folder}: ${protocol.id}, ${size}, an arena of ${formatNumber(arenaBytes)} B.`,
    ...(rows.length > 0 ? [table([["id", "node to provision"], ...rows], 2)] : []),
    nextSteps(folder, outcome, rows.length > 0),
    ...notes,
  ].join("\n\n");
}

function nextSteps(folder: string, { created, flash }: Outcome, provision: boolean): string {
  const each = "  idf.py -p PORT flash provision ID";
  if (created) {
    const key = `Git ignores ${path.join(folder, KEY_FILE)}. Back it up: new nodes will need it.`;
    return `In ${folder}, for each board:\n${each}\n${key}`;
  }
  const steps = [
    ...(flash ? ["The firmware has changed. For every board:\n  idf.py -p PORT flash"] : []),
    ...(provision ? [`For each node above:\n${each}`] : []),
  ];
  return steps.join("\n") || "No board needs flashing.";
}
