// One binary: what a module did in the simulator, it does byte for byte through the C SDK on every runtime.
import assert from "node:assert/strict";
import { test } from "node:test";
import { plant } from "../support/plant.js";
import { KEY } from "./support/cost.js";
import { RUNTIMES } from "./support/programs.js";
import { MODULES, moduleNamed, record, scenarioFor } from "./support/record.js";
import { assertTranscript, replay, scriptOf } from "./support/script.js";

const NODES = 9;

/** Once node 0 is under way it reboots from its state and node 1 from nothing, where the protocol allows. */
const rebooting = (restarts) => (world) => {
  let frames = 0;
  const reboot = (node, saved) => {
    world.crash(node);
    world.boot(node, saved);
  };
  const rebootBoth = () => {
    if (restarts !== "never") reboot(0, world.stateOf(0).slice());
    if (restarts === "any") reboot(1);
  };
  world.observe({ send: (from) => from === 0 && ++frames === 2 && world.timers.at(world.nowUs + 1, rebootBoth) });
};

function scriptsOf(module) {
  const lives = record(scenarioFor(module, NODES), [0, 1, NODES - 1], rebooting(module.protocol.assumes.restarts));
  return lives.map((life) => scriptOf(module.bytes, life, { key: life.config.id === 1 ? undefined : KEY }));
}

for (const module of MODULES) {
  test(`${module.name} gives the same packets, changes, deadlines and snapshots on V8, wasm3, WAMR and RV32`, () => {
    const scripts = scriptsOf(module);
    for (const kind of ["send", "change", "read"]) {
      const hasSome = scripts.some(({ lines }) => lines.some((line) => line.startsWith(kind)));
      assert.ok(hasSome, `the recorded run has no ${kind}, so it shows too little`);
    }
    for (const target of ["posix", "sanitized", "rv32"]) {
      for (const runtime of RUNTIMES) assertTranscript(replay(target, runtime, scripts).lines, scripts);
    }
  });
}

test("the replay notices a module that behaves differently", async () => {
  const module = moduleNamed("mo");
  const file = "assembly/gossip/mo.ts";
  const other = await plant({ id: "mo", file, replace: "io.timeUs + this.tauUs", by: "io.timeUs + this.tauUs + 1" });
  const [life] = record(scenarioFor(module, NODES), [0]);
  const script = scriptOf(module.bytes, life);
  script.actions[0] = scriptOf(other, { ...life, calls: life.calls.slice(0, 1) }).actions[0];
  const { lines } = replay("posix", "wasm3", [script]);
  assert.ok(lines.some((line) => line.startsWith("send")));
  assert.throws(() => assertTranscript(lines, [script]), /V8/);
});
