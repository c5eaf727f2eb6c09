// What recorded runs cost on the RV32 image.
import { execFileSync } from "node:child_process";
import { ioBytesFor } from "../../../dist/host/runtime/instance.js";
import { planOf } from "../../support/run.js";
import { program } from "./programs.js";
import { record, scenarioFor } from "./record.js";
import { assertTranscript, replay, scriptOf } from "./script.js";

export const KEY = Buffer.from(Array.from({ length: 32 }, (_, at) => 7 * at + 1));

export const boardModule = ({ name, bytes }) => ({ name, sizeBytes: bytes.length });
export const sizeOf = ({ config, stateBytes }) => ({ stateBytes, mtu: config.mtu, ioBytes: ioBytesFor(config) });

/** The image less its arena and its module. `staticBytes` counts the C stack. */
export function imageSize(runtime) {
  const listing = execFileSync("riscv64-unknown-elf-size", [program("rv32", runtime, "node.elf")], {
    encoding: "utf8",
  });
  const [text, data, bss] = listing.match(/\b\d+\b/g).map(Number);
  return { flashBytes: text + data, staticBytes: data + bss };
}

/** The life of the scenario's largest node, if it starts and does no more. */
export function startOnly(scenario) {
  const { configs, stateBytes } = planOf(scenario);
  const id = stateBytes.indexOf(Math.max(...stateBytes));
  return { config: configs[id], stateBytes: stateBytes[id], calls: [{ name: "init", timeUs: 0 }] };
}

/** The lives of `count` nodes in a run of `module`, from the one with the largest state down to the smallest. */
export function sampleLives(module, nodes, count, settings = {}) {
  const scenario = { ...scenarioFor(module, nodes), ...settings };
  const { stateBytes } = planOf(scenario);
  const bySize = [...stateBytes.keys()].sort((a, b) => stateBytes[b] - stateBytes[a]);
  const ids = Array.from({ length: count }, (_, index) => bySize[Math.floor((index * nodes) / count)]);
  return record(scenario, ids);
}

/** For each script, { arenaBytes, stackBytes, actions }, where each action has its `instructions`. */
export function meter(runtime, scripts) {
  const { lines, instructions, memory } = replay("rv32", runtime, scripts);
  assertTranscript(lines, scripts);
  let next = 0;
  return scripts.map(({ actions }, index) => ({
    ...memory[index],
    actions: actions
      .filter(({ frameBytes }) => frameBytes !== undefined)
      .map((action) => ({ ...action, instructions: instructions[next++] })),
  }));
}

/** The most that any of `lives` needs. A frame's count covers all from the radio to the callbacks, or back. */
export function worstCase(module, runtime, lives, key) {
  const scripts = lives.map((life) => scriptOf(module.bytes, life, { key }));
  const runs = meter(runtime, scripts);
  const actions = runs.flatMap((run) => run.actions);
  const most = (rows, field) => rows.reduce((highest, row) => Math.max(highest, row[field]), 0);
  const named = (name) => actions.filter((action) => action.name === name);
  return {
    ramBytes: imageSize(runtime).staticBytes + most(runs, "arenaBytes"),
    stateBytes: most(lives, "stateBytes"),
    stackBytes: most(runs, "stackBytes"),
    frameBytes: Math.min(most(named("receive"), "frameBytes"), most(named("poll"), "frameBytes")),
    start: most(named("start"), "instructions"),
    receive: most(named("receive"), "instructions"),
    send: most(named("poll"), "instructions"),
  };
}
