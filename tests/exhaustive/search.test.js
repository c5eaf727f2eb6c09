import assert from "node:assert/strict";
import { test } from "node:test";
import { Random, mix } from "../../dist/host/random.js";
import { seedsFor } from "../../dist/host/study/exhaustive/coins.js";
import { modelsFor, searchAll } from "../../dist/host/study/exhaustive/exhaustive.js";
import { Table } from "../../dist/host/study/exhaustive/table.js";
import { hushmesh } from "../support/run.js";

const check = (...flags) => hushmesh(["check", "--exhaustive", "--workers", "1", ...flags]);

test("be and mo are searched on every connected graph of up to three nodes", () => {
  for (const protocol of ["be", "mo"]) {
    const graphs = modelsFor({ protocol }).map(({ neighbours }) => neighbours);
    const countOf = (nodes) => new Set(graphs.filter(({ length }) => length === nodes).map(JSON.stringify)).size;
    assert.deepEqual([1, 2, 3].map(countOf), [1, 1, 4]);
  }
});

test("be and mo hold in every schedule of a line of three, with nothing cut", async () => {
  for (const protocol of ["be", "mo"]) {
    const { searches, states, violations } = await searchAll({ protocol, topology: "line:3" }, { workers: 1 });
    assert.deepEqual([...violations, ...searches.flatMap(({ cuts }) => cuts)], []);
    assert.ok(states > 1000);
  }
});

test("a search that a bound cuts says so", () => {
  const { status, stdout } = check("--protocol", "raft", "--max-states", "2000", "--json");
  const { searches, violations } = JSON.parse(stdout);
  assert.deepEqual([status, violations], [0, []]);
  assert.ok(searches.every(({ cuts, states }) => cuts.includes("states") && states < 2100));
  assert.match(check("--protocol", "hush", "--max-states", "500").stdout, /stopped at --max-states/);
});

test("what cannot be searched is refused with its flag", () => {
  for (const [flags, message] of [
    [["--protocol", "ears"], /--protocol: "ears" cannot be searched/],
    [["--topology", "line:9"], /--topology: a search takes at most 5 nodes/],
    [["--protocol", "raft", "--topology", "line:3"], /raft needs a complete graph/],
    [["--loss", "0.1"], /--loss: has no meaning/],
  ]) {
    const { status, stderr } = check(...flags);
    assert.equal(status, 2);
    assert.match(stderr, message);
  }
});

test("the seeds give every outcome of three choices among two, three or four", () => {
  for (const sides of [2, 3, 4]) {
    const choose = (seed, draw) => Math.floor(((mix(seed + Math.imul(draw, 0x9e3779b9)) >>> 0) / 2 ** 32) * sides);
    const outcomes = seedsFor(3).map((seed) => [1, 2, 3].map((draw) => choose(seed, draw)).join());
    assert.equal(new Set(outcomes).size, sides ** 3);
  }
});

test("the table numbers rows as a map would, through its growth", () => {
  const [table, map, random] = [new Table(3), new Map(), new Random(1, "table")];
  for (let added = 0; added < 20_000; added++) {
    const row = [random.below(20), random.below(20), -random.below(20) | 0];
    if (!map.has(row.join())) map.set(row.join(), map.size);
    assert.equal(table.numberOf(row), map.get(row.join()));
    assert.deepEqual(table.rowAt(map.get(row.join())), row);
  }
});
