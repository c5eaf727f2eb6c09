// The figures that budgets and generated firmware rest on, against the RV32 image.
import assert from "node:assert/strict";
import { test } from "node:test";
import { arenaBytes, instructions, isMeasured, tagInstructions } from "../../dist/host/network/measured.js";
import { KEY, boardModule, meter, sampleLives, sizeOf, startOnly } from "./support/cost.js";
import { RUNTIMES } from "./support/programs.js";
import { MODULES, moduleNamed, scenarioFor } from "./support/record.js";
import { replay, scriptOf } from "./support/script.js";

const STALE = "If the SDK has changed, run `node bench/boards.js --write`";

/** Other sizes than the table was measured at. */
const startsOf = (module) =>
  [
    [7, { valueBytes: 1, mtu: 100 }],
    [40, { valueBytes: 100 }],
    [module.protocol.assumes.topology === "complete" ? 70 : 300, {}],
  ].map(([nodes, settings]) => startOnly({ ...scenarioFor(module, nodes), ...settings }));

const cases = MODULES.flatMap((module) => startsOf(module).map((life) => ({ module, life })));

for (const runtime of RUNTIMES) {
  test(`on ${runtime} the predicted arena starts every module, and is not far too large`, () => {
    const predicted = cases.map(({ module, life }) => arenaBytes(boardModule(module), runtime, sizeOf(life)));
    const scripts = cases.map(({ module, life }) => scriptOf(module.bytes, life, { key: KEY }));
    meter(runtime, scripts).forEach(({ arenaBytes: needed }, index) => {
      const { module, life } = cases[index];
      const figures = `${module.name} needs ${needed} B, and ${predicted[index]} B was predicted. ${STALE}`;
      const mostBytes = isMeasured(boardModule(module)) ? 1.05 * needed + 2048 : 2 * needed;
      assert.ok(needed <= predicted[index] && predicted[index] <= mostBytes, figures);

      const estimate = arenaBytes({ name: "new", sizeBytes: module.bytes.length }, runtime, sizeOf(life));
      assert.ok(needed <= estimate && estimate <= 2 * needed, `${figures}. Unmeasured, it would get ${estimate} B`);
    });
  });

  test(`on ${runtime} a node starts in exactly the arena that it reports, and not in less`, () => {
    const { bytes } = moduleNamed("hush");
    const life = cases.find(({ module }) => module.name === "hush").life;
    const [{ arenaBytes: needed }] = meter(runtime, [scriptOf(bytes, life)]);
    meter(runtime, [scriptOf(bytes, life, { arenaBytes: needed })]);
    const { lines } = replay("rv32", runtime, [scriptOf(bytes, life, { arenaBytes: needed - 1 })]);
    assert.equal(lines.at(-1), "the arena is too small");
  });
}

for (const module of ["hush", "linked/mo"].map(moduleNamed)) {
  test(`the energy model's instructions for ${module.name} are within a third of another run's`, () => {
    const scripts = sampleLives(module, 100, 3, { seed: 77 }).map((life) => scriptOf(module.bytes, life, { key: KEY }));
    const { send, receive } = instructions(boardModule(module), "wasm3");
    let [counted, modelled] = [0, 0];
    for (const action of meter("wasm3", scripts).flatMap(({ actions }) => actions)) {
      const { perFrame, perRumor } = action.name === "poll" ? send : receive;
      if (action.name !== "start") counted += action.instructions;
      if (action.frameBytes > 0) modelled += perFrame + perRumor * action.rumors + tagInstructions(action.frameBytes);
    }
    assert.ok(Math.abs(modelled / counted - 1) < 1 / 3, `${modelled} modelled and ${counted} counted. ${STALE}`);
  });
}
