// Adds what is new to tests/pinned/v1, such as a protocol or a flag. It changes nothing that is there.
import { existsSync, writeFileSync } from "node:fs";
import path from "node:path";
import { MODULES } from "../boards/support/record.js";
import { recordExchange } from "./exchange.js";
import { NAMES } from "./names.js";
import { DOCUMENTS, PINNED, SWEEP, TRACE, jsonLines, outputOf, readPinned } from "./outputs.js";

const fileOf = (name) => path.join(PINNED, name);
const has = (name) => existsSync(fileOf(name));

const names = has("names.json") ? JSON.parse(readPinned("names.json")) : {};
for (const [kind, list] of Object.entries(NAMES)) names[kind] = [...new Set([...(names[kind] ?? []), ...list()])];
writeFileSync(fileOf("names.json"), `${JSON.stringify(names, null, 1)}\n`);

const recorded = has("exchanges.jsonl") ? jsonLines(readPinned("exchanges.jsonl")).map(({ name }) => name) : [];
for (const module of MODULES.filter(({ name }) => !recorded.includes(name))) {
  const line = `${JSON.stringify({ name: module.name, ...recordExchange(module) })}\n`;
  writeFileSync(fileOf("exchanges.jsonl"), line, { flag: "a" });
}

if (!has("result.json")) writeFileSync(fileOf("result.json"), outputOf([...DOCUMENTS.hush, "--json"]));
if (!has("trace.jsonl")) outputOf([...TRACE, "--trace=trace.jsonl"], PINNED);
if (!has("sweep")) outputOf([...SWEEP, "--out=sweep"], PINNED);
