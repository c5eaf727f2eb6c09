// Runs each page's shell and JavaScript blocks in order, in a folder of its own, with fewer runs.
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { cpSync, mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import path from "node:path";
import { describe, test } from "node:test";
import { promisify } from "node:util";
import { COMMAND, ROOT, scratch } from "../support/run.js";
import { PAGES, blocksOf } from "./pages.js";

/** CI itself runs these, or tests/package does. */
const RUN_ELSEWHERE = /^(npm ci && npm (start|test)|npm run test:\w+|boards\/install-tools\.sh|\.ci\/run)\b/;
const NPX = `npx() { [ "$1" = hushmesh ] && shift && node "$HUSHMESH" "$@"; }; export -f npx`;

const commandsOf = (page) =>
  blocksOf(page, "sh")
    .flatMap((block) => block.replaceAll("\\\n", " ").split("\n"))
    .filter((line) => line.trim() !== "" && !line.startsWith("#") && !RUN_ELSEWHERE.test(line))
    .map((line) => line.replace(/--runs[ =]\d+/, "--runs 2").replace(/^node bench\/\S+/, "$& --quick"));

/** A YAML block that starts with a file's name as a comment is saved under it. */
function workspace(t, page) {
  const files = blocksOf(page, "yaml").map((block) => [/^# (\S+\.yaml)\n/.exec(block)?.[1], block]);
  const folder = scratch(t, Object.fromEntries(files.filter(([name]) => name)));
  cpSync(path.join(ROOT, "examples"), path.join(folder, "examples"), { recursive: true });
  symlinkSync(path.join(ROOT, "bench"), path.join(folder, "bench"));
  mkdirSync(path.join(folder, "node_modules"));
  symlinkSync(ROOT, path.join(folder, "node_modules/hushmesh"));
  return folder;
}

describe("the docs' commands and programs work", { concurrency: availableParallelism() }, () => {
  for (const page of PAGES) {
    const [commands, programs] = [commandsOf(page), blocksOf(page, "js")];
    if (commands.length + programs.length === 0) continue;
    test(page.file, async (t) => {
      const options = { cwd: workspace(t, page), env: { ...process.env, HUSHMESH: COMMAND }, maxBuffer: 2 ** 26 };
      programs.forEach((program, index) => writeFileSync(path.join(options.cwd, `${index}.mjs`), program));
      for (const command of [...commands, ...programs.map((_, index) => `node ${index}.mjs`)]) {
        await assert.doesNotReject(promisify(execFile)("bash", ["-ec", `${NPX}\n${command}`], options), command);
      }
    });
  }
});
