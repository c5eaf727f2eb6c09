import assert from "node:assert/strict";
import { appendFileSync, readFileSync, readdirSync, rmSync, statSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { planFirmware } from "../../dist/host/firmware/firmware.js";
import { writeProject } from "../../dist/host/firmware/project.js";
import { ROOT, hushmesh, scratch } from "../support/run.js";

const chain = (...nodes) => ({ nodes, links: nodes.slice(1).map((node, at) => [nodes[at], node]) });
const MESH = { protocol: "hush", radio: "esp-now", capacity: 8, topology: chain("gate", "shed", "well") };
const KEY = "secrets/network.key";
const SCENARIO = "components/hushmesh/scenario.c";

const write = (folder, fields = {}, choice = {}) => writeProject(folder, planFirmware({ ...MESH, ...fields }), choice);

function filesIn(folder) {
  const files = readdirSync(folder, { recursive: true }).filter((file) => statSync(path.join(folder, file)).isFile());
  return Object.fromEntries(files.map((file) => [file, readFileSync(path.join(folder, file), "utf8")]));
}

function assertRefused(folder, message, ...how) {
  const before = filesIn(folder);
  assert.throws(() => write(folder, ...how), { name: "InputError", message });
  assert.deepEqual(filesIn(folder), before);
}

test("the command writes the shipped module, and a provisioning file for each node", (t) => {
  const folder = path.join(scratch(t), "new/project");
  const { status, stdout } = hushmesh(["firmware", "examples/greenhouse.yaml", "--out", folder, "--json"]);
  const { nodes, arenaBytes } = JSON.parse(stdout);
  const files = filesIn(folder);
  assert.deepEqual([status, nodes.length], [0, 24]);
  assert.ok(nodes.every(({ id }) => files[`secrets/node-${id}.csv`].includes(`id,data,u16,${id}\n`)));
  assert.ok(files[SCENARIO].includes(`.arena_bytes = ${arenaBytes},`));
  const bytes = Buffer.from(files[SCENARIO].match(/0x\w\w/g).map(Number));
  assert.deepEqual(bytes, readFileSync(path.join(ROOT, "dist/wasm/hush.wasm")));
});

test("the project's target is the scenario's board", (t) => {
  for (const [board, target] of Object.entries({ esp32: "esp32", "esp32-c3": "esp32c3", "esp32-s3": "esp32s3" })) {
    const folder = scratch(t);
    write(folder, { board });
    assert.ok(filesIn(folder)["sdkconfig.defaults"].startsWith(`CONFIG_IDF_TARGET="${target}"`));
  }
});

test("each project has a key of its own, which only its secrets hold and only their owner can read", (t) => {
  const folders = [scratch(t), scratch(t)];
  folders.forEach((folder) => write(folder));
  const [files, others] = folders.map(filesIn);
  assert.notEqual(files[KEY], others[KEY]);
  for (const file of Object.keys(files).filter((file) => files[file].includes(files[KEY].trim()))) {
    assert.match(file, /^secrets/);
    assert.equal(statSync(path.join(folders[0], file)).mode & 0o077, 0);
  }
});

test("an update keeps the user's files, the key and every board's id", (t) => {
  const folder = scratch(t);
  write(folder);
  appendFileSync(path.join(folder, "main/main.c"), "/* mine */\n");
  const before = filesIn(folder);
  const { flash, nodes } = write(folder, { topology: chain("attic", "gate", "shed", "well") });
  assert.equal(flash, false);
  assert.deepEqual(
    nodes.map(({ label, provision }) => `${label} ${provision}`),
    ["gate false", "shed false", "well false", "attic true"],
  );
  assert.equal(write(folder, { options: { beacon: "1min" } }).flash, true);
  const after = filesIn(folder);
  assert.deepEqual([after["main/main.c"], after[KEY]], [before["main/main.c"], before[KEY]]);
});

test("nothing is written if a file or a key would be lost", (t) => {
  assertRefused(scratch(t, { "main/main.c": "mine" }), /main.c is not hushmesh's to replace/);
  const folder = scratch(t, { other: "ab".repeat(32) });
  write(folder);
  assertRefused(folder, /never overwritten/, {}, { keyFile: path.join(folder, "other") });
  assertRefused(folder, /never overwritten/, {}, { newKey: true });
  appendFileSync(path.join(folder, SCENARIO), "/* mine */\n");
  assertRefused(folder, /scenario.c was edited/, { valueBytes: 4 });
  rmSync(path.join(folder, KEY));
  assertRefused(folder, /network.key is missing/);
});

test("labels reach no source, and provisioning files only as hex", (t) => {
  const folder = scratch(t);
  write(folder, { topology: chain('"*/ #include <x>', "=1+1,\\") });
  const holders = Object.entries(filesIn(folder)).filter(([, text]) => /include <x>|=1\+1/.test(text));
  assert.deepEqual(
    holders.map(([file]) => file),
    ["hushmesh.json"],
  );
});

test("what an ESP32 cannot run is refused with its field", () => {
  for (const [fields, message] of [
    [{ radio: "802.15.4" }, /radio: the firmware's radio is esp-now/],
    [{ authenticated: false }, /always uses a key/],
    [{ board: "esp32", runtime: "wasm3" }, /runtime: wasm3 relies on tail calls/],
    [{ capacity: 16_000 }, /Lower capacity/],
    [{ protocol: "det-gossip", topology: "complete:8" }, /boards share no clock/],
  ]) {
    assert.throws(() => planFirmware({ ...MESH, ...fields }), { message });
  }
});
