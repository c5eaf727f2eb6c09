import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { ROOT } from "../support/run.js";

test("the programs in the docs decide over loopback, and schedule a run", () => {
  const page = readFileSync(path.join(ROOT, "docs/agreement.md"), "utf8");
  const outputs = [...page.matchAll(/```js\n(.*?)```/gs)].map(([, input]) =>
    execFileSync(process.execPath, ["--input-type=module"], { cwd: ROOT, input, encoding: "utf8" }),
  );
  assert.deepEqual(outputs, ["instance 0: chan 11\n", "0 runs failed\n"]);
});
