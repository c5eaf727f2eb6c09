import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { checkBudget, loadScenario } from "hushmesh";
import { ROOT, hushmesh, scratch } from "../support/run.js";

const SITE = { protocol: "hush", topology: "grid:3x3", radio: "esp-now", loss: 0.1, runs: 5 };
const check = (budget, more) => checkBudget({ ...SITE, ...more, budget }, { workers: 1 });

const LIMITS = {
  state: ["4KiB", "100B"],
  module: ["16KiB", "1KiB"],
  ram: ["48KiB", "4KiB"],
  batteryLife: ["12h", "1y"],
  energy: ["10kJ", "1mJ"],
  convergence: ["1min", "1ms"],
  airtime: ["10s", "1ms"],
  dutyCycle: ["50%", "0.0001%"],
};

test("each limit holds with room to spare, and is breached without", async () => {
  for (const [side, ok] of [true, false].entries()) {
    const result = await check(Object.fromEntries(Object.entries(LIMITS).map(([name, pair]) => [name, pair[side]])));
    assert.equal(result.ok, ok);
    assert.deepEqual(
      result.lines.map((line) => [line.name, line.ok, line.margin > 0]),
      Object.keys(LIMITS).map((name) => [name, ok, ok]),
    );
  }
});

test("a protocol that loses values breaches a limit on coverage", async () => {
  const { lines } = await check({ coverage: "100%" }, { protocol: "flood", topology: "line:9", loss: 0.5 });
  assert.equal(lines[0].ok, false);
});

test("limits apply to the worst run, unless the mean is asked for", async () => {
  const [worst, mean] = [await check({ airtime: "1s" }), await check({ airtime: "1s", over: "mean" })];
  assert.equal(worst.lines[0].measured, worst.simulation.spread.airtimeUs.max);
  assert.ok(mean.lines[0].measured < worst.lines[0].measured);
});

test("RAM follows the runtime and the state, and no limit makes room that the board lacks", async () => {
  const ram = async (runtime, more) => (await check({ ram: "1MiB" }, { runtime, ...more })).lines[0];
  const small = await ram("wasm3");
  assert.notEqual((await ram("wamr")).measured, small.measured);
  assert.ok((await ram("wasm3", { capacity: 1000 })).measured > small.measured + 8 * 991);
  const cramped = await ram("wasm3", { board: { ram: "8KiB" } });
  assert.deepEqual([cramped.limit, cramped.ok], [8192, false]);
});

test("a violated property fails a budget whose limits hold", async () => {
  const { ok, lines } = await check({ state: "4KiB" }, { limits: { steps: 5 } });
  assert.deepEqual([ok, lines[0].ok], [false, true]);
});

test("a scenario without limits is bad input", async () => {
  await assert.rejects(check(undefined), { name: "InputError", message: /states no limit/ });
});

test("the command exits 1 on a breach, and its JUnit file names the limit and keeps the title as text", (t) => {
  const scenario = { ...SITE, name: "<a> & b", budget: { state: "100B", module: "1MiB" } };
  const folder = scratch(t, { "site.json": JSON.stringify(scenario) });
  const { status, stdout } = hushmesh(["budget", "site.json", "--junit=out.xml", "--workers=1"], { cwd: folder });
  assert.equal(status, 1);
  assert.match(stdout, /BREACH +state .* at most 100 B +-\d/);
  const xml = readFileSync(path.join(folder, "out.xml"), "utf8");
  assert.match(xml, /tests="3" failures="1"/);
  assert.match(xml, /name="state"[^>]*>\s*<failure/);
  assert.doesNotMatch(xml, /<a>/);
});

for (const example of ["greenhouse", "building", "farm"]) {
  test(`the ${example} keeps its budget`, async () => {
    const scenario = loadScenario(path.join(ROOT, `examples/${example}.yaml`));
    const { ok, lines } = await checkBudget({ ...scenario, runs: 1 });
    assert.ok(ok, JSON.stringify(lines));
  });
}
