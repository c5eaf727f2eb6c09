import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { writeTrace } from "../../dist/host/study/trace.js";
import { planOf, run, scratch } from "../support/run.js";
import { SLEEPING } from "./support.js";

function traceOf(t, scenario) {
  const file = path.join(scratch(t), "run.jsonl");
  writeTrace(file, planOf(scenario), run(scenario));
  return readFileSync(file, "utf8").trimEnd().split("\n").map(JSON.parse);
}

test("a trace starts with its version and a scenario that gives it again, and its events add up to its totals", (t) => {
  const trace = traceOf(t, { protocol: "mo", topology: "grid:3x3", radio: "esp-now", loss: 0.2, seed: 8, runs: 2 });
  const [start, ...events] = trace;
  const end = events.at(-1);
  assert.deepEqual([start.event, start.schema, start.labels.length, end.event], ["start", 1, 9, "end"]);
  assert.deepEqual(run(start.scenario).mean, end.totals);
  assert.deepEqual(traceOf(t, start.scenario), trace);
  assert.ok(events.every(({ timeUs }, index) => timeUs >= (events[index - 1]?.timeUs ?? 0)));
  assert.deepEqual(
    events.slice(0, 4).map(({ event }) => event),
    ["listen", "boot", "submit", "change"],
  );
  const packets = events.filter(({ event }) => event === "transmit");
  assert.equal(packets.length, end.totals.packets);
  assert.equal(
    packets.reduce((sum, { bytes }) => sum + bytes, 0),
    end.totals.bytes,
  );
  assert.equal(events.filter(({ event }) => event === "change").length, 9 * 9);
});

test("the manual lists each event with exactly its fields", (t) => {
  const manual = readFileSync("docs/reports.md", "utf8").split("## Traces")[1];
  const rows = [...manual.matchAll(/^\| `(\w+)` +\|(.*?)\|/gm)];
  const listed = rows.map(([, event, fields]) => [event, [...fields.matchAll(/`(\w+)`/g)].map(([, name]) => name)]);
  const lines = [SLEEPING, { protocol: "raft", topology: "complete:3", runs: 1 }].flatMap((one) => traceOf(t, one));
  const fieldsOf = (line) => Object.keys(line).filter((name) => name !== "event" && name !== "timeUs");
  assert.deepEqual(Object.fromEntries(lines.map((line) => [line.event, fieldsOf(line)])), Object.fromEntries(listed));
});

test("a trace is written as it runs, and one that fails midway leaves the old file as it was", (t) => {
  const folder = scratch(t, { "run.jsonl": "old" });
  const scenario = { protocol: "be", topology: "grid:6x6", runs: 1 };
  const plan = planOf(scenario);
  const result = run(scenario);
  let drafted = 0;
  t.mock.method(plan.instance, "counter", (_state, _io, name) => {
    if (name !== "known") return 0;
    // The checker asks for this as the run ends.
    const [draft] = readdirSync(folder).filter((file) => file !== "run.jsonl");
    drafted = readFileSync(path.join(folder, draft)).length;
    throw new Error("planted");
  });
  assert.throws(() => writeTrace(path.join(folder, "run.jsonl"), plan, result), /planted/);
  assert.ok(drafted > 100_000);
  assert.deepEqual(readdirSync(folder), ["run.jsonl"]);
  assert.equal(readFileSync(path.join(folder, "run.jsonl"), "utf8"), "old");
});
