// The C tests of c/unit, under AddressSanitizer and UBSan.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import binaryen from "binaryen";
import { scratch } from "../support/run.js";
import { RUNTIMES, program } from "./support/programs.js";
import { moduleNamed } from "./support/record.js";

const PUPPET = readFileSync(new URL("support/puppet.wat", import.meta.url), "utf8");

function puppet(replace = "", by = "") {
  assert.ok(PUPPET.includes(replace));
  return binaryen.parseText(PUPPET.replace(replace, by)).emitBinary();
}

const MODULE_FILES = {
  "hush.wasm": moduleNamed("hush").bytes,
  "puppet.wasm": puppet(),
  "puppet-version.wasm": puppet("(result i32) (i32.const 1))", "(result i32) (i32.const 2))"),
  "puppet-missing.wasm": puppet('"poll"', '"pull"'),
  "puppet-signature.wasm": puppet('"read") (param i32 i32)', '"read") (param i32 i64)'),
  "puppet-import.wasm": puppet("(module", '(module (import "env" "abort" (func))'),
  "puppet-layout.wasm": puppet('"__heap_base") i32 (i32.const 16)', '"__heap_base") i32 (i32.const 1024)'),
  "puppet-stillborn.wasm": puppet("(i64.store (local.get $state) (i64.const 0))", "(unreachable)"),
};

for (const runtime of RUNTIMES) {
  test(`the SDK on ${runtime}`, async (t) => {
    const options = { cwd: scratch(t, MODULE_FILES), encoding: "utf8", stdio: "pipe", timeout: 240_000 };
    const unit = (...name) => execFileSync(program("sanitized", runtime, "unit"), name, options);
    const names = unit().trim().split("\n");
    assert.ok(names.length > 1);
    for (const name of names) await t.test(name.replaceAll("_", " "), () => void unit(name));
  });
}
