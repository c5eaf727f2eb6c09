// What version 1 stored and sent must open in every release. If a test here fails, change the code, not the fixture.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { createNode, loadScenario, simulate } from "hushmesh";
import { seal, unseal } from "../../dist/host/live/envelope.js";
import { MODULES } from "../boards/support/record.js";
import { scratch } from "../support/run.js";
import { entriesOf, fromHex, replayExchange } from "./exchange.js";
import { PINNED, TRACE, jsonLines, outputOf, readPinned, shapeOf, traceShapeOf } from "./outputs.js";

const lacking = (pinned, current) => pinned.filter((item) => !current.includes(item));
const exchanges = jsonLines(readPinned("exchanges.jsonl"));

test("every module is pinned (node tests/pinned/record.js adds a new one)", () => {
  const namesOf = (list) => list.map(({ name }) => name);
  assert.deepEqual(lacking(namesOf(MODULES), namesOf(exchanges)), []);
});

for (const exchange of exchanges) {
  test(`${exchange.name} understands its frames and snapshot of version 1`, () => {
    assert.ok(exchange.frames.length > 0 && exchange.entries.length > 0);
    const listener = replayExchange(exchange);
    assert.equal(listener.counter("rejectedFrames"), 0);
    assert.deepEqual(entriesOf(listener), exchange.entries);

    const restored = createNode(exchange.options);
    restored.restore(Buffer.from(exchange.snapshot, "base64"), 0);
    assert.deepEqual(entriesOf(restored), exchange.entries);
  });
}

test("an envelope of version 1 opens, and is sealed alike", () => {
  const [key, packet] = [Buffer.alloc(32, 1), fromHex("010201ffff10aaa28402b691ffeea8")];
  const envelope = unseal(packet, key);
  assert.deepEqual([envelope.from, envelope.to, [...envelope.frame]], [0x102, 0xffff, [0x10, 0xaa]]);
  assert.deepEqual(seal(envelope, key), packet);
});

test("scenarios of version 1 run", async () => {
  for (const name of ["hush", "vote"]) {
    const { failedRuns } = await simulate(loadScenario(path.join(PINNED, `${name}.yaml`)), { workers: 1 });
    assert.equal(failedRuns, 0);
  }
});

test("a result of version 1 holds a scenario that gives each of its fields again", async () => {
  const stored = JSON.parse(readPinned("result.json"));
  assert.deepEqual(lacking(shapeOf(stored), shapeOf(await simulate(stored.scenario, { workers: 1 }))), []);
});

test("a sweep of version 1 merges into the same points and columns", (t) => {
  const out = scratch(t);
  const merged = JSON.parse(outputOf(["merge", path.join(PINNED, "sweep"), "--out", out, "--json"]));
  const stored = JSON.parse(readPinned("sweep/sweep.json"));
  assert.deepEqual(lacking(shapeOf(stored), shapeOf(merged)), []);
  assert.deepEqual(...[stored, merged].map(({ points }) => points.map(({ values, mean }) => [values, mean])));
  const columnsOf = (csv) => csv.split("\n")[0].split(",");
  const columns = columnsOf(readFileSync(path.join(out, "sweep.csv"), "utf8"));
  assert.deepEqual(lacking(columnsOf(readPinned("sweep/sweep.csv")), columns), []);
});

test("a trace has each event and field of version 1", (t) => {
  const file = path.join(scratch(t), "trace.jsonl");
  outputOf([...TRACE, `--trace=${file}`]);
  assert.deepEqual(lacking(traceShapeOf(readPinned("trace.jsonl")), traceShapeOf(readFileSync(file, "utf8"))), []);
});
