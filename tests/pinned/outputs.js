// What the command writes, and the shapes that scripts rely on.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { hushmesh } from "../support/run.js";

export const PINNED = fileURLToPath(new URL("v1", import.meta.url));
export const readPinned = (name) => readFileSync(path.join(PINNED, name), "utf8");
export const jsonLines = (text) => text.trimEnd().split("\n").map(JSON.parse);

const words = (line) => line.split(" ");
const SMALL = "--topology=line:3 --radio=esp-now --runs=2 --workers=1";
export const SWEEP = words(`sweep ${SMALL} --vary=protocol=mo,hush --vary=tau=10ms`);
export const TRACE = words(
  "simulate --protocol=hush --topology=line:2 --radio=esp-now --runs=1 --set=faults.reboots=1 --set=faults.storage=persisted",
);

/** Each JSON document, by the arguments that print it. */
export const DOCUMENTS = {
  protocols: words("protocols hush"),
  gossip: words(`simulate ${SMALL} --set=limits.steps=3`),
  hush: words(`simulate ${SMALL} --protocol=hush`),
  vote: words(`simulate ${SMALL} --protocol=vote`),
  deadline: words("simulate --protocol=rand-gossip --topology=complete:3 --runs=1"),
  compare: words("compare --protocols=be --topology=line:2 --runs=1 --workers=1"),
  budget: words("budget --topology=line:2 --runs=1 --set=budget.state=1KiB"),
  check: words("check --protocol=mo --runs=2 --workers=1"),
  exhaustive: words("check --exhaustive --protocol=be --topology=line:2 --workers=1"),
};

export function outputOf(args, cwd) {
  const { status, stdout, stderr } = hushmesh(args, cwd && { cwd });
  assert.ok(status < 2, stderr);
  return stdout;
}

/** Each field's path and type, such as "mean.packets: number". The items of a list count as one. */
export function shapeOf(value, at = "") {
  if (value === null || typeof value !== "object") return [`${at}: ${typeof value}`];
  const step = (key) => (Array.isArray(value) ? `${at}[]` : `${at}.${key}`);
  return [...new Set(Object.entries(value).flatMap(([key, item]) => shapeOf(item, step(key))))];
}

export const traceShapeOf = (text) => [...new Set(jsonLines(text).flatMap((line) => shapeOf(line, line.event)))];

/** Every command and flag, such as "simulate --runs". */
export function flagsOf() {
  const commands = [...outputOf(["--help"]).matchAll(/^ {2}([a-z]+) \[options\]/gm)].map(([, name]) => name);
  return commands.flatMap((name) =>
    [...outputOf([name, "--help"]).matchAll(/^ {2}(--[\w-]+)/gm)].map(([, flag]) => `${name} ${flag}`),
  );
}

/** Every field and every named choice of the scenario's JSON Schema, such as "faults.storage=torn". */
export function fieldsOf(schema, at = "") {
  const { properties = {}, anyOf = [], items, enum: choices = [] } = schema;
  return [
    ...choices.map((choice) => `${at}=${choice}`),
    ...Object.entries(properties).flatMap(([name, field]) => [`${at}.${name}`, ...fieldsOf(field, `${at}.${name}`)]),
    ...[...anyOf, ...(items ? [items] : [])].flatMap((part) => fieldsOf(part, at)),
  ];
}
