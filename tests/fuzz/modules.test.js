import assert from "node:assert/strict";
import { test } from "node:test";
import { MODULES } from "../boards/support/record.js";
import { CASES } from "./cases.js";
import { fuzz, replay } from "./fuzz.js";
import { formatScript, parseScript } from "./script-text.js";
import { fuzzSnapshots } from "./snapshots.js";

for (const module of MODULES) {
  test(`${module.name} withstands damaged frames, configurations and snapshots`, () => {
    const { findings, frames, acceptedFrames, configs, startedConfigs } = fuzz(module, { frames: 4000 });
    assert.deepEqual(
      findings.map(({ message, script }) => `${message}\n${formatScript(script)}`),
      [],
    );
    assert.ok(acceptedFrames > 0.05 * frames && acceptedFrames < frames, "the frames reach both sides of the parser");
    assert.ok(startedConfigs > 0, `none of ${configs} configurations started`);
    fuzzSnapshots(module, 100);
  });
}

for (const { title, module, script } of CASES) {
  test(title, () => {
    assert.ifError(replay(MODULES.find(({ name }) => name === module).bytes, parseScript(script)));
  });
}
