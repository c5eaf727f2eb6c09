import assert from "node:assert/strict";
import path from "node:path";
import { test } from "node:test";
import { judge } from "../../dist/host/study/reproduce/claims.js";
import { readExperiment } from "../../dist/host/study/reproduce/data.js";
import { settingsOf } from "../../dist/host/study/reproduce/experiment.js";
import { check, combine } from "../../dist/host/study/reproduce/verdict.js";
import { scratch } from "../support/run.js";

/** Made-up curves that do all that the paper says. `bits` is τ in the time of one bit. */
function asClaimed({ protocol, crashes, rateBps, tauUs }) {
  const many = crashes === 44;
  const bits = (tauUs * rateBps) / 1e6;
  const timeUs = (amount) => (amount * 1e6) / rateBps;
  const isLarge = bits >= 1e4;
  if (protocol === "be") {
    const packets = (many ? 1.1 : 1) * (isLarge ? 1500 : 7000 * (100 / bits) ** 0.15);
    return [packets, timeUs(isLarge ? 20 * bits : bits === 100 ? 10_000 : 10_500)];
  }
  const saved = !many ? 1 : isLarge ? 0.67 : { 1e7: 0.97, 1e6: 0.8, 1e5: 0.7, 1e4: 0.6 }[rateBps];
  const lowered = many && !isLarge && rateBps === 1e7 ? 0.97 : 1;
  return [saved * lowered * (isLarge ? 2000 : 7000), timeUs(isLarge ? 12 * bits : many ? 11_000 : 10_200)];
}

function experimentOf(curves, { runs = 1000, sd = 0.05, ci95 = 0.001 } = {}) {
  const estimate = (mean) => ({ mean, sd: sd * mean, ci95: ci95 * mean });
  const points = settingsOf([4, 44]).map((setting) => {
    const [packets, quiescenceUs] = curves(setting).map(estimate);
    return { ...setting, failedRuns: 0, figures: { packets, rumors: packets, bytes: packets, quiescenceUs } };
  });
  const scenario = { topology: "spatial:100:300", runs, seed: 1 };
  return { schema: 1, scenario, nodes: 100, links: 300, crashes: [4, 44], points };
}

const idsWith = (wanted, experiment) => judge(experiment).flatMap(({ id, verdict }) => (verdict === wanted ? id : []));
const ALL = judge(experimentOf(asClaimed)).map(({ id }) => id);

test("every claim holds on curves that do as the paper says", () => {
  assert.deepEqual(idsWith("holds", experimentOf(asClaimed)), ALL);
});

test("every claim fails on some curves that do otherwise", () => {
  const flat = experimentOf(() => [1000, 1e6], { sd: 0.5, ci95: 0 });
  const crooked = experimentOf((setting) => {
    const isPlain = setting.protocol === "be" && setting.crashes === 4;
    return asClaimed(setting).map((amount) => amount * (isPlain ? 1 : 100 * setting.crashes * setting.tauUs ** 0.5));
  });
  const failed = [flat, crooked].flatMap((experiment) => idsWith("does not hold", experiment));
  assert.deepEqual(
    ALL.filter((id) => !failed.includes(id)),
    [],
  );
});

test("one run, or wide intervals, settle no claim", () => {
  assert.deepEqual(idsWith("too few runs to tell", experimentOf(asClaimed, { runs: 1, ci95: 0 })), ALL);
  assert.deepEqual(idsWith("too few runs to tell", experimentOf(asClaimed, { runs: 2, ci95: 9 })), ALL);
});

test("a ratio is judged by its whole interval, and a claim by all or most of its ratios", () => {
  const checks = [0.8, 0.98, 1.2].map((mean) => check("", { mean, ci95: 0.05 }, { most: 1 }));
  const [passes, open, fails] = checks;
  assert.deepEqual(
    checks.map(({ verdict }) => verdict),
    ["holds", "too few runs to tell", "does not hold"],
  );
  assert.equal(combine([passes, open], "all"), "too few runs to tell");
  assert.equal(combine([passes, passes, fails], "all"), "does not hold");
  assert.equal(combine([passes, passes, fails], "most"), "holds");
  assert.equal(combine([passes, fails], "most"), "does not hold");
});

test("stored data that is damaged, incomplete or of another version is refused by name", (t) => {
  const whole = experimentOf(asClaimed);
  const folder = scratch(t, {
    whole: JSON.stringify(whole),
    cut: JSON.stringify(whole).slice(0, 99),
    short: JSON.stringify({ ...whole, points: whole.points.slice(1) }),
    newer: JSON.stringify({ ...whole, schema: 2 }),
  });
  assert.deepEqual(readExperiment(path.join(folder, "whole")), whole);
  for (const [file, reason] of Object.entries({ cut: "not JSON", short: "lacks some points", newer: "schema" })) {
    const message = new RegExp(`${file}: .*${reason}`);
    assert.throws(() => readExperiment(path.join(folder, file)), { name: "InputError", message });
  }
});
