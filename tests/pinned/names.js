// Every name that a user's script or scenario may hold. A release may add to these lists, and never take away.
import { readFileSync } from "node:fs";
import path from "node:path";
import * as library from "hushmesh";
import { BOARDS } from "../../dist/host/network/boards.js";
import { SHARED_RADIOS } from "../../dist/host/network/radio-profiles.js";
import { COUNTERS } from "../../dist/host/runtime/abi.js";
import { PROTOCOLS } from "../../dist/host/runtime/registry.js";
import { ADVERSARIES } from "../../dist/host/sim/adversaries/index.js";
import { MODULES } from "../boards/support/record.js";
import { ROOT } from "../support/run.js";
import { DOCUMENTS, fieldsOf, flagsOf, outputOf, shapeOf } from "./outputs.js";

const exportsOf = (bytes) => WebAssembly.Module.exports(new WebAssembly.Module(bytes));
const idOf = (bytes) => new WebAssembly.Instance(new WebAssembly.Module(bytes)).exports.module_id(0, 0);
const isInEvery = (name) => MODULES.every(({ bytes }) => exportsOf(bytes).some((entry) => entry.name === name));

export const NAMES = {
  library: () => Object.keys(library),
  flags: flagsOf,
  scenario: () => fieldsOf(JSON.parse(readFileSync(path.join(ROOT, "dist/scenario.schema.json")))),
  choices: () => [...[...BOARDS, ...SHARED_RADIOS].map(({ name }) => name), ...Object.keys(ADVERSARIES)],
  options: () =>
    PROTOCOLS.flatMap(({ id, options }) =>
      Object.entries(options).map(([name, { kind, slot }]) => `${id} ${name}: ${kind} in slot ${slot}`),
    ),
  counters: () => COUNTERS.map((name, number) => `${number} ${name}`),
  // The low byte is the state's layout, which may change along with a migration.
  modules: () => MODULES.map(({ name, bytes }) => `${name} ${idOf(bytes) >> 8}`),
  moduleExports: () =>
    exportsOf(MODULES[0].bytes)
      .filter(({ name }) => isInEvery(name))
      .map(({ name, kind }) => `${kind} ${name}`),
  ...Object.fromEntries(
    Object.entries(DOCUMENTS).map(([name, args]) => [
      `${name} JSON`,
      // A spread has the same fields for every figure.
      () => shapeOf(JSON.parse(outputOf([...args, "--json"]))).filter((field) => !/spread\.(?!packets\.)/.test(field)),
    ]),
  ),
};
