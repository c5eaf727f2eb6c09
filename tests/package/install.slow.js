// Installs the package elsewhere, as users do, and uses the command and the typed library there.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { copyFileSync, cpSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { ROOT, scratch } from "../support/run.js";

const runIn = (cwd, file, ...args) => execFileSync(file, args, { cwd, encoding: "utf8", stdio: "pipe" });
/** Under `npm run`, the first npm on the path is an old one that as-pect brings along. */
const NPM = process.env.npm_execpath ? [process.execPath, process.env.npm_execpath] : ["npm"];

function installAndUse(t, source) {
  const app = scratch(t, { "package.json": '{ "name": "app", "type": "module" }' });
  runIn(app, ...NPM, "install", "--prefer-offline", "--no-audit", "--no-fund", source);
  const hushmesh = (...args) => runIn(app, path.join(app, "node_modules/.bin/hushmesh"), ...args);

  const result = JSON.parse(hushmesh("simulate", "--topology=ring:8", "--runs=4", "--report=run.html", "--json"));
  assert.equal(result.mean.coverage, 1);
  assert.match(hushmesh("firmware", "node_modules/hushmesh/examples/greenhouse.yaml", "--out=firmware"), /idf\.py/);

  copyFileSync(path.join(ROOT, "tests/pinned/v1/program.ts"), path.join(app, "program.ts"));
  const types = ["--typeRoots", path.join(ROOT, "node_modules/@types"), "--types", "node"];
  runIn(app, path.join(ROOT, "node_modules/.bin/tsc"), "program.ts", "--strict", "--module", "nodenext", ...types);
  assert.match(runIn(app, process.execPath, "program.js"), /every export works/);
}

test("npm start compares the protocols", () => {
  assert.match(runIn(ROOT, ...NPM, "start"), /be +mo +hush\n/);
});

test("the package works from npm pack", (t) => {
  const folder = scratch(t);
  // The tree is built, and other tests are using that build.
  const packed = runIn(ROOT, ...NPM, "pack", "--ignore-scripts", "--silent", "--pack-destination", folder);
  installAndUse(t, path.join(folder, packed.trim().split("\n").at(-1)));
});

test("the package works from a git URL", (t) => {
  const repository = scratch(t);
  const isSource = (file) => !/^(\.git|node_modules|dist|boards\/build)$/.test(path.relative(ROOT, file));
  cpSync(ROOT, repository, { recursive: true, filter: isSource });
  const git = (...args) => runIn(repository, "git", "-c", "user.name=test", "-c", "user.email=test@localhost", ...args);
  git("init");
  git("add", ".");
  git("commit", "--message=All");
  installAndUse(t, `git+${pathToFileURL(repository)}`);
});
