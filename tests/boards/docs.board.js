// The docs' commands that need the boards' tools.
import assert from "node:assert/strict";
import { execSync } from "node:child_process";
import { existsSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { pageOf, terminalOf } from "../docs/pages.js";
import { ROOT, scratch } from "../support/run.js";

const outputOf = (command) => execSync(`${command} 2>&1`, { cwd: ROOT, encoding: "utf8", maxBuffer: 2 ** 26 });

test("each port builds and explains itself as the table of ports says", () => {
  const rows = [...pageOf("docs/boards.md").text.matchAll(/\| `(make [^`]+)` +\| `([^`]+ --help)`/g)];
  assert.equal(rows.length, 2);
  for (const [, build, help] of rows) {
    outputOf(build);
    assert.match(outputOf(help), /--capacity/, help);
  }
});

test("wasm3's sources land where the ESP-IDF component looks for them", (t) => {
  const project = scratch(t);
  const commands = terminalOf(pageOf("docs/esp32.md")).typed.filter((line) => line.includes("sources"));
  for (const command of commands) outputOf(command.replace("/path/to/greenhouse", project));
  assert.ok(existsSync(path.join(project, "wasm3/source/m3_env.h")));
});
