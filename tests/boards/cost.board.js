// The targets for a node among 100, on the RV32 image with a key.
import assert from "node:assert/strict";
import { test } from "node:test";
import { KEY, sampleLives, worstCase } from "./support/cost.js";
import { moduleNamed } from "./support/record.js";

const MOST_RAM_BYTES = { wasm3: 48 * 1024, wamr: 28 * 1024 };
const MOST_INSTRUCTIONS = 160_000;
/** No further value fits a frame of this size, which its envelope and tag bring to nearly 250 B. */
const FULL_FRAME_BYTES = 228;

for (const module of ["hush", "linked/mo"].map(moduleNamed)) {
  const lives = sampleLives(module, 100, 10, { limits: undefined });

  for (const [runtime, mostBytes] of Object.entries(MOST_RAM_BYTES)) {
    test(`${module.name} on ${runtime} runs in ${mostBytes / 1024} KiB`, () => {
      const { ramBytes } = worstCase(module, runtime, lives.slice(0, 1), KEY);
      assert.ok(ramBytes <= mostBytes, `${ramBytes} B`);
    });
  }

  test(`${module.name} on wasm3 takes at most 160,000 instructions to receive or send a full frame`, () => {
    const { frameBytes, receive, send } = worstCase(module, "wasm3", lives, KEY);
    assert.ok(frameBytes >= FULL_FRAME_BYTES, `the largest frame had only ${frameBytes} B`);
    assert.ok(Math.max(receive, send) <= MOST_INSTRUCTIONS, `${receive} to receive, and ${send} to send`);
  });
}
