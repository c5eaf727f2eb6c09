import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { parse } from "yaml";
import { parseScenario } from "../../dist/host/sim/scenario/parse.js";
import { ROOT } from "../support/run.js";
import { PAGES, blocksOf } from "./pages.js";

const linksOf = ({ text }) => [...text.matchAll(/\]\((?!\w+:)([^)#]+)[^)]*\)/g)].map(([, target]) => target);

test("every link leads to a file", () => {
  for (const page of PAGES) {
    for (const target of linksOf(page)) {
      assert.ok(existsSync(path.join(ROOT, page.file, "..", target)), `${page.file}: ${target}`);
    }
  }
});

test("the README links to every page", () => {
  const [readme, ...others] = PAGES;
  assert.deepEqual(
    others.map(({ file }) => file).filter((file) => !linksOf(readme).includes(file)),
    [],
  );
});

test("every YAML block is a scenario, or a part of one", () => {
  for (const page of PAGES) {
    for (const block of blocksOf(page, "yaml")) {
      assert.doesNotThrow(() => parseScenario({ topology: "line:2", ...parse(block) }), page.file);
    }
  }
});
