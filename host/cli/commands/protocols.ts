import type { Command } from "commander";
import { readModule } from "../../module-files.js";
import { type Protocol, describeFaults } from "../../runtime/protocol.js";
import { PROTOCOLS, findProtocol } from "../../runtime/registry.js";
import { formatNumber } from "../../units.js";
import { print, printJson, table } from "../output.js";

export function addProtocols(program: Command): void {
  program
    .command("protocols")
    .description("list the protocols, or describe one")
    .argument("[id]", "a protocol whose assumptions and options to show")
    .option("--json", "print one JSON document")
    .action((id: string | undefined, flags: { json?: boolean }) => {
      const protocols = id === undefined ? PROTOCOLS : [findProtocol(id)];
      if (flags.json) printJson(protocols.map(toJson));
      else print(id === undefined ? list() : describe(protocols[0]));
    });
}

const moduleBytes = (protocol: Protocol): number => readModule(protocol, "lossless").length;

function toJson(protocol: Protocol): object {
  const { id, family, summary, source, assumes } = protocol;
  const options = Object.entries(protocol.options).map(([name, { slot, kind, help }]) => ({ name, slot, kind, help }));
  return { id, family, summary, source, assumes, options, moduleBytes: moduleBytes(protocol) };
}

function list(): string {
  const rows = PROTOCOLS.map(({ id, family, assumes, summary }) => [
    id,
    family,
    assumes.topology,
    describeFaults(assumes),
    summary,
  ]);
  const header = ["id", "family", "network", "crashes", ""];
  return `${table([header, ...rows], header.length)}\n\n\`hushmesh protocols ID\` shows one's assumptions and options.`;
}

function describe(protocol: Protocol): string {
  const { id, summary, source, assumes, options } = protocol;
  const facts = [
    ...(source === undefined ? [] : [["source", source]]),
    ["network", assumes.topology],
    ["links", assumes.reliableLinks ? "reliable; on real radios it runs behind the link layer" : "lossy broadcast"],
    ["timing", assumes.timing],
    ["crashes", describeFaults(assumes)],
    ["restarts", assumes.restarts],
    ["delivery", assumes.delivery],
    ["module", `${formatNumber(moduleBytes(protocol))} B`],
  ];
  const rows = Object.entries(options).map(([name, { slot, kind, help }]) => [name, String(slot), kind, help]);
  const optionTable = rows.length > 0 ? [table([["option", "slot", "kind", ""], ...rows], 4)] : [];
  return [`${id}: ${summary}`, table(facts, 2), ...optionTable].join("\n\n");
}
