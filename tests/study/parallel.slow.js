// Needs GNU parallel.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { COMMAND, hushmesh, scratch } from "../support/run.js";

test("GNU parallel spreads a sweep's shards over one folder, with the result of one process", (t) => {
  const cwd = scratch(t);
  const sweep = "sweep --topology grid:4x4 --runs 10 --workers 1 --vary tau=10us..1s:x10 --vary crashes=0,2".split(" ");
  const shard = [process.execPath, COMMAND, ...sweep, "--out", "shared", "--shard", "{}/3"];
  execFileSync("parallel", ["--quote", "--halt", "now,fail=1", ...shard, ":::", "1", "2", "3"], { cwd });
  assert.equal(hushmesh(["merge", "shared"], { cwd }).status, 0);
  hushmesh([...sweep, "--out", "whole"], { cwd });
  const [shared, whole] = ["shared", "whole"].map((folder) =>
    readFileSync(path.join(cwd, folder, "sweep.csv"), "utf8"),
  );
  assert.equal(shared, whole);
});
