import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import binaryen from "binaryen";
import { InputError, createNode } from "../../dist/host/index.js";
import { ROOT } from "../support/run.js";

const value = Uint8Array.of(1, 2, 3, 4, 5, 6, 7, 8);

for (const protocol of ["be", "mo"]) {
  const node = (options) => createNode({ protocol, id: 0, capacity: 4, neighbours: [1], ...options });

  test(`${protocol} answers a configuration over a limit with an error code`, () => {
    assert.ok(node({ capacity: 16_384 }).stateBytes > 131_072);
    assert.throws(() => node({ capacity: 16_385 }), { code: "OverLimit" });
    assert.throws(() => node({ valueBytes: 1025 }), { code: "OverLimit" });
    assert.throws(() => node({ neighbours: [1, 2], slots: 1 }), { code: "OverLimit" });
    assert.throws(() => node({ mtu: 10 }), { code: "MtuTooSmall" });
    assert.throws(() => node({ id: 4 }), { code: "BadConfig" });
    assert.throws(() => node({ capacity: 65_540 }), InputError);
    assert.throws(() => node({ options: { tao: "1s" } }), /Did you mean "tau"/);
  });

  test(`${protocol} takes one value of the right size`, () => {
    const one = node();
    assert.throws(() => one.submit(value.slice(1), 0), { code: "BadValue" });
    assert.throws(() => one.submit(new Uint8Array(9999), 0), { code: "BadValue" });
    one.submit(value, 0);
    assert.throws(() => one.submit(value, 0), { code: "AlreadySubmitted" });
    assert.deepEqual(one.takeChanges(), [{ origin: 0, value, tag: 0 }]);
    assert.deepEqual(one.takeChanges(), []);
  });

  test(`${protocol} counts a bad frame, and takes nothing from it`, () => {
    const one = node();
    const good = [0x10, 1, 0, ...value];
    const bad = [[], [0x20, 1, 0, ...value], [...good, 2, 0], [...good, 4, 0, ...value], new Array(9999).fill(0x10)];
    for (const frame of bad) assert.equal(one.receive(1, Uint8Array.from(frame), 0), false);
    for (const stranger of [2, 65_537]) assert.equal(one.receive(stranger, Uint8Array.from(good), 0), false);
    assert.equal(one.counter("rejectedFrames"), 7);
    assert.equal(one.counter("known"), 0);
    assert.ok(one.receive(1, Uint8Array.from(good), 0));
  });

  test(`${protocol} keeps time from any origin`, () => {
    const nowUs = 2 ** 52 - 10;
    const one = node({ neighbours: [1, 2], nowUs, options: { tau: "2h" } });
    one.submit(value, nowUs);
    assert.ok(one.poll(nowUs));
    assert.equal(one.nextDeadlineUs, nowUs + 7.2e9);
  });
}

test("a snapshot restores a node, and is refused when torn or another's", () => {
  const node = (options) => createNode({ protocol: "mo", id: 0, capacity: 4, neighbours: [1], ...options });
  const first = node();
  first.submit(value, 500);
  const snapshot = first.snapshot();
  const second = node();
  assert.throws(() => second.restore(snapshot.slice(0, -1), 0), /torn/);
  assert.throws(() => second.restore(snapshot.with(40, snapshot[40] ^ 1), 0), /torn/);
  assert.throws(() => node({ id: 2 }).restore(snapshot, 0), /another node/);
  assert.throws(() => node({ protocol: "be" }).restore(snapshot, 0), /another protocol/);
  assert.equal(second.read(0), undefined);
  assert.equal(second.restore(snapshot, 0), 500);
  assert.deepEqual(second.read(0).value, value);
});

test("every module is Wasm 1.0 with an id of its own, no imports and no memory.grow", () => {
  const folder = path.join(ROOT, "dist/wasm");
  const files = readdirSync(folder, { recursive: true }).filter((file) => file.endsWith(".wasm"));
  const ids = new Set();
  for (const file of files) {
    const bytes = readFileSync(path.join(folder, file));
    const compiled = new WebAssembly.Module(bytes);
    assert.deepEqual(WebAssembly.Module.imports(compiled), [], file);
    ids.add(new WebAssembly.Instance(compiled).exports.module_id(0, 0));
    const module = binaryen.readBinary(bytes);
    module.setFeatures(binaryen.Features.MVP);
    assert.ok(module.validate(), file);
    assert.doesNotMatch(module.emitText(), /memory\.grow|\bf(32|64)\b/, file);
    module.dispose();
  }
  assert.equal(ids.size, files.length);
  assert.ok(files.includes("mo.wasm"));
});
