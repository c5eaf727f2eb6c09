// What programs are written against: hushmesh.h, and the example of docs/boards.md.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { ROOT, scratch } from "../support/run.js";
import { BOARDS, RUNTIMES, program } from "./support/programs.js";

const HEADER = readFileSync(path.join(BOARDS, "sdk/include/hushmesh.h"), "utf8");
const VERSION_1 = path.join(ROOT, "tests/boards/c/header_v1.c");
const STRICT = ["-Wall", "-Wextra", "-Werror", "-I."];

function compile(t, header, compiler, flags, input) {
  return spawnSync(compiler, [...STRICT, ...flags], {
    cwd: scratch(t, { "hushmesh.h": header }),
    encoding: "utf8",
    input,
  });
}

function assertCompiles(...how) {
  const { status, stderr } = compile(...how);
  assert.equal(status, 0, stderr);
}

function edited(text, by) {
  assert.ok(HEADER.includes(text));
  return HEADER.replace(text, by);
}

for (const runtime of RUNTIMES) {
  test(`a program written for version 1 of the header builds against the library on ${runtime}`, (t) => {
    const library = program("posix", runtime, "libhushmesh.a");
    assertCompiles(t, HEADER, "cc", [VERSION_1, library, "-Wl,--gc-sections,--undefined=FUNCTIONS", "-lm"]);
  });
}

test("additions to the header pass, and breaks do not", (t) => {
  const flags = ["-fsyntax-only", VERSION_1];
  assertCompiles(t, edited("} hm_port;", "int more;\n} hm_port;"), "cc", flags);
  assertCompiles(t, edited("} hm_status;", ", HM_E_MORE = -41 } hm_status;"), "cc", flags);
  for (const [text, by] of [
    ["HM_E_TAG = -39", "HM_E_TAG = -49"],
    ["  HM_BOOT_LOST,", "  HM_BOOT_OTHER, HM_BOOT_LOST,"],
    ["uint32_t frame_us", "uint64_t frame_us"],
    ["  uint32_t sent;", "  uint32_t queued, sent;"],
    ["hm_save(hm_node *node)", "hm_save(hm_node *node, bool now)"],
  ]) {
    assert.equal(compile(t, edited(text, by), "cc", flags).status, 1, by);
  }
});

test("the header is strict C99, and C++", (t) => {
  assertCompiles(t, HEADER, "clang", ["-fsyntax-only", "-pedantic", "-std=c99", "-xc", "hushmesh.h"]);
  assertCompiles(t, HEADER, "clang", ["-fsyntax-only", "-pedantic", "-std=c++11", "-xc++", "hushmesh.h"]);
});

test("the manual's example compiles", (t) => {
  const [, example] = /```c\n(.*?)```/s.exec(readFileSync(path.join(ROOT, "docs/boards.md"), "utf8"));
  assertCompiles(t, HEADER, "cc", ["-fsyntax-only", "-std=c99", "-xc", "-"], example);
});
