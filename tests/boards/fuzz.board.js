// libFuzzer on c/fuzz.c, under AddressSanitizer and UBSan. FUZZ_RUNS sets how many inputs each runtime gets.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { mkdirSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { ROOT, scratch } from "../support/run.js";
import { RUNTIMES, program } from "./support/programs.js";

const RUNS = Number(process.env.FUZZ_RUNS ?? 1000);
const FAILURES = path.join(ROOT, "boards/build/fuzz-failures/");
/** Long inputs of noise, so that even a short run goes through many events. */
const noise = (seed) => createHash("shake128", { outputLength: 2048 }).update(`${seed}`).digest();
const CORPUS = Object.fromEntries(Array.from({ length: 60 }, (_, seed) => [seed, noise(seed)]));

for (const runtime of RUNTIMES) {
  test(`on ${runtime} no packet or snapshot traps, corrupts memory or gets past its check`, (t) => {
    const fuzz = program("sanitized", runtime, "fuzz");
    mkdirSync(FAILURES, { recursive: true });
    const flags = [`-runs=${RUNS}`, "-seed=1", "-max_len=2048", "-timeout=60", `-artifact_prefix=${FAILURES}`];
    const options = { cwd: path.join(ROOT, "dist/wasm"), encoding: "utf8", maxBuffer: 2 ** 28 };
    const { status, stdout, stderr } = spawnSync(fuzz, [...flags, scratch(t, CORPUS)], options);
    assert.equal(status, 0, stderr.slice(-6000));
    const [packets, snapshots] = stdout.match(/\d+/g).map(Number);
    assert.ok(packets > RUNS && snapshots > RUNS / 10, `too little was tried: ${stdout}`);
    t.diagnostic(`${RUNS} inputs: ${stdout.trim()}`);
  });
}
