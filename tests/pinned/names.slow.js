// A name that version 1 had must stay. tests/package compiles and runs v1/program.ts, which pins the library's types.
import assert from "node:assert/strict";
import { test } from "node:test";
import { NAMES } from "./names.js";
import { readPinned } from "./outputs.js";

for (const [kind, pinned] of Object.entries(JSON.parse(readPinned("names.json")))) {
  test(`nothing is gone from: ${kind}`, () => {
    const current = NAMES[kind]();
    assert.ok(pinned.length > 0);
    assert.deepEqual(
      pinned.filter((name) => !current.includes(name)),
      [],
    );
  });
}
