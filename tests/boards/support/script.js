// Turns a recorded life into a script for c/replay.c, and into the transcript that the Node host on V8 gives for it.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { createHmac } from "node:crypto";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { provisionBlock } from "../../../boards/rv32/provision.js";
import { MACHINE } from "../../../boards/rv32/qemu.js";
import { BROADCAST, COUNTERS, ModuleError } from "../../../dist/host/runtime/abi.js";
import { Instance } from "../../../dist/host/runtime/instance.js";
import { MeshNode } from "../../../dist/host/runtime/node.js";
import { encodeSnapshot } from "../../../dist/host/runtime/snapshot.js";
import { program } from "./programs.js";

const ACTIONS = ["store", "start", "publish", "receive", "poll", "finish"];

const hex = (bytes) => Buffer.from(bytes).toString("hex");
const entryText = ({ origin, tag, value }) => `${origin} ${tag} ${hex(value)}`;

function seal(from, to, frame, key) {
  const body = Buffer.concat([Buffer.of(1, from, from >> 8, to, to >> 8), frame]);
  return key ? Buffer.concat([body, createHmac("sha256", key).update(body).digest().subarray(0, 8)]) : body;
}

function encodeAction({ name, timeUs, number = 0, data = Buffer.alloc(0) }) {
  const header = Buffer.alloc(20);
  header.writeBigUInt64LE(BigInt(timeUs));
  [ACTIONS.indexOf(name), number, data.length].forEach((word, index) => header.writeUInt32LE(word, 8 + 4 * index));
  return Buffer.concat([header, data]);
}

function accepts(submit) {
  try {
    submit();
    return true;
  } catch (error) {
    if (error instanceof ModuleError) return false;
    throw error;
  }
}

/**
 * Gives { actions, lines }. A metered action has `frameBytes`, and `rumors` if a frame went in or out.
 * An `arenaBytes` of 0 means plenty.
 */
export function scriptOf(moduleBytes, { config, stateBytes, saved, calls }, { key, arenaBytes = 0 } = {}) {
  const [actions, lines] = [[], []];
  const [{ timeUs: bootUs }, ...later] = calls;
  const node = new MeshNode(moduleBytes, config, bootUs);

  const settle = (mustSave = false) => {
    if (mustSave || node.mustPersist) lines.push(`save ${hex(node.snapshot().subarray(-4))}`);
    lines.push(...node.takeChanges().map((entry) => `change ${entryText(entry)}`));
  };
  const end = (action, accepted = true) => {
    const waitUs = node.nextDeadlineUs - action.timeUs;
    // A node that is due while its radio is busy looks again after a frame time.
    const sleepUs = waitUs === Infinity ? -1 : waitUs > 0 ? waitUs : config.frameUs;
    lines.push(`${accepted ? "done" : "refused"} ${sleepUs} ${Number(waitUs > 0 && node.mayDoze)}`);
    actions.push({ frameBytes: 0, ...action });
  };

  if (saved) {
    const owner = { moduleId: new Instance(moduleBytes).calls.module_id(0, 0), config, stateBytes };
    actions.push({ name: "store", timeUs: bootUs, data: encodeSnapshot(owner, { timeUs: bootUs, state: saved }) });
    node.restore(actions[0].data, bootUs);
  }
  settle(!saved);
  const arena = Buffer.from(Uint32Array.of(arenaBytes).buffer);
  const provision = Buffer.concat([arena, provisionBlock({ config, key, moduleBytes })]);
  end({ name: "start", timeUs: bootUs, number: config.seed, data: provision });

  for (const { name, timeUs, peer, tag, rumors, data } of later) {
    if (name === "submit") {
      const accepted = accepts(() => node.submit(data, timeUs, tag));
      settle();
      end({ name: "publish", timeUs, number: tag, data }, accepted);
    } else if (name === "receive") {
      const accepted = node.receive(peer, data, timeUs);
      settle();
      end({ name, timeUs, data: seal(peer, BROADCAST, data, key), frameBytes: data.length, rumors }, accepted);
    } else {
      const frame = node.poll(timeUs);
      assert.equal(hex(frame?.bytes ?? []), hex(data), "the replay on V8 has left the recorded run");
      settle();
      if (frame) lines.push(`send ${frame.to} ${hex(seal(config.id, frame.to, frame.bytes, key))}`);
      // After an empty poll the radio is still free, so one step goes on to the next.
      if (frame || node.nextDeadlineUs > timeUs) end({ name, timeUs, frameBytes: data.length, rumors });
    }
  }

  const entries = Array.from({ length: config.capacity }, (_, origin) => node.read(origin)).filter(Boolean);
  lines.push(...entries.map((entry) => `read ${entryText(entry)}`));
  lines.push(`counters ${COUNTERS.map((name) => node.counter(name)).join(" ")}`, `snapshot ${hex(node.snapshot())}`);
  actions.push({ name: "finish", timeUs: calls.at(-1).timeUs, number: COUNTERS.length });
  return { actions, lines };
}

/** Runs scripts one after another. On RV32 `instructions` has one count a metered action, and `memory` one row a script. */
export function replay(target, runtime, scripts) {
  const file = program(target, runtime, "replay");
  const cwd = mkdtempSync(path.join(tmpdir(), "hushmesh-"));
  try {
    writeFileSync(path.join(cwd, "script"), Buffer.concat(scripts.flatMap(({ actions }) => actions.map(encodeAction))));
    const emulator = [...MACHINE, "-semihosting", "-icount", "shift=0", "-device", `loader,file=${file},cpu-num=0`];
    if (target === "rv32") execFileSync("qemu-system-riscv32", emulator, { cwd, timeout: 240_000 });
    else execFileSync(file, { cwd, timeout: 240_000 });
    const lines = readFileSync(path.join(cwd, "transcript"), "latin1").split("\n").slice(1);
    const rows = (name) => lines.filter((line) => line.startsWith(name)).map((line) => line.split(" ").map(Number));
    return {
      lines: lines.filter((line) => !line.startsWith("#")),
      instructions: rows("#instructions").map(([, count]) => count),
      memory: rows("#memory").map(([, arenaBytes, stackBytes]) => ({ arenaBytes, stackBytes })),
    };
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}

/** Fails at the first line of `actual` that is not the scripts'. */
export function assertTranscript(actual, scripts) {
  const expected = scripts.flatMap(({ lines }) => lines);
  expected.forEach((line, index) => assert.equal(actual[index], line, `line ${index}: ${actual[index]}\nV8: ${line}`));
  assert.equal(actual.length, expected.length);
}
