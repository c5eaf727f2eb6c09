// The gateway and the emulated board, as an operator meets them.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, truncateSync, writeFileSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { createNode } from "../../dist/host/create-node.js";
import { until } from "../live/support.js";
import { scratch } from "../support/run.js";
import { startHost } from "./support/hosts.js";
import { RUNTIMES, program } from "./support/programs.js";

const ALONE = ["--id=0", "--capacity=2"];
const textsOf = (host) => host.changes().map(({ text }) => text);

async function assertRefused(t, host, flags, reason, protocol = "hush") {
  const running = await startHost(t, host, protocol, flags);
  assert.ok(!running.port, `it started with ${flags}`);
  assert.equal((await running.exited)[0], 2, running.err);
  assert.match(running.err, reason);
  assert.doesNotMatch(running.err, /\n\s+at /);
}

test("the gateway refuses a bad flag or file, and names it", async (t) => {
  const folder = scratch(t, { short: "abcd", empty: "" });
  for (const [flag, reason] of [
    ["--id=2", /--id: expected less than the capacity/],
    ["--port=70000", /--port: expected a whole number up to 65535/],
    ["--colour=red", /unknown flag --colour/],
    ["--state", /--state is not a flag, or needs a value/],
    ["--peer=nowhere", /--peer: expected HOST:PORT/],
    ["--neighbours=1,x", /--neighbours: expected ids/],
    ["--option=12=1", /--option: expected SLOT=N/],
    ["--frame-time=fast", /--frame-time: expected a time/],
    ["--value-bytes=300", /MTU is too small/],
    [`--key-file=${folder}/short`, /short: expected a key of 64 hex digits/],
    [`--module=${folder}/missing`, /missing: No such file/],
    [`--module=${folder}/short`, /short: not a hushmesh module/],
    [`--state=${folder}`, /Is a directory/],
    [`--state=${folder}/empty`, /empty: the snapshot is torn/],
  ]) {
    await assertRefused(t, "sanitized", [...ALONE, flag], reason);
  }
});

for (const host of ["sanitized", "rv32-wasm3"]) {
  test(`${host} reports a bad line, goes on, and ends with status 2`, async (t) => {
    const running = await startHost(t, host, "hush", [...ALONE, "--hex"]);
    running.child.stdin.end(`\ufeff6162\r\n\nxyz\n${"61".repeat(9)}\n${"61".repeat(5000)}\nc0db\n0x6f6b`);
    await until(() => textsOf(running).includes("ok"));
    assert.equal(await running.stop(), 2);
    assert.deepEqual(running.out.match(/(?<="hex":")\w{4}/g), ["6162", "c0db", "6f6b"]);
    assert.deepEqual(running.err.match(/line \d+/g), ["line 3", "line 4", "line 5"]);
  });
}

test("a state file moves between hosts, and one of another node is refused and kept", async (t) => {
  const file = path.join(scratch(t), "state");
  let last;
  for (const host of ["sanitized", "node", "wamr"]) {
    const running = await startHost(t, host, "hush", [...ALONE, `--state=${file}`]);
    running.publish(host.slice(0, 8));
    await until(() => textsOf(running).includes(host.slice(0, 8)));
    assert.equal(await running.stop(), 0, running.err);
    if (last) assert.equal(textsOf(running)[0], last);
    last = host.slice(0, 8);
  }
  const before = readFileSync(file);
  await assertRefused(t, "sanitized", ["--id=1", "--capacity=2", `--state=${file}`], /belongs to another/);
  assert.deepEqual(readFileSync(file), before);
});

/** Version 1 of the board's flash: two sectors of 256 KiB, each with a mark, a generation, a length and a snapshot. */
function writeFlash(file, sectors) {
  const image = Buffer.alloc(2 * 262_144);
  sectors.forEach(({ mark = "HMS1", generation, value }, index) => {
    const node = createNode({ protocol: "hush", id: 0, capacity: 2 });
    node.submit(Buffer.from(value.padEnd(8, "\0")), 0);
    const snapshot = node.snapshot();
    const head = Buffer.from(Uint32Array.of(generation, snapshot.length).buffer);
    Buffer.concat([Buffer.from(mark), head, snapshot]).copy(image, index * 262_144);
  });
  writeFileSync(file, image);
  truncateSync(file, 32 * 2 ** 20);
}

test("the board resumes from the later of two sectors, unless power failed before its mark", async (t) => {
  const file = path.join(scratch(t), "flash");
  for (const [mark, expected] of [
    ["HMS1", "newer"],
    ["HM\0\0", "older"],
  ]) {
    writeFlash(file, [
      { generation: 8, value: "newer", mark },
      { generation: 7, value: "older" },
    ]);
    const board = await startHost(t, "rv32-wasm3", "hush", [...ALONE, `--state=${file}`]);
    await board.stop();
    assert.deepEqual(textsOf(board).slice(0, 1), [expected]);
  }
});

test("the board keeps a decision through a power cut", async (t) => {
  const flags = ["--id=0", "--capacity=1", `--state=${path.join(scratch(t), "flash")}`];
  const first = await startHost(t, "rv32-wamr", "vote", flags);
  first.publish("go");
  await until(() => textsOf(first).includes("go"));
  await first.stop("SIGKILL");
  const second = await startHost(t, "rv32-wamr", "vote", flags);
  await second.stop();
  assert.equal(textsOf(second)[0], "go");
});

test("the board refuses a node that its RAM cannot hold, and a file that is not its flash", async (t) => {
  await assertRefused(t, "rv32-wasm3", ["--id=0", "--capacity=5000"], /the arena is too small/);
  const folder = scratch(t, { notes: "mine" });
  await assertRefused(t, "rv32-wasm3", [...ALONE, `--state=${folder}/notes`], /notes: not a flash image/);
  assert.equal(readFileSync(`${folder}/notes`, "utf8"), "mine");
});

for (const runtime of RUNTIMES) {
  test(`the ${runtime} image has no allocator, and runs mo and hush for 100 nodes under its cap`, async (t) => {
    const symbols = execFileSync("riscv64-unknown-elf-nm", [program("rv32", runtime, "node.elf")], {
      encoding: "utf8",
    });
    assert.doesNotMatch(symbols, / (malloc|calloc|sbrk)$/m);
    const neighbours = `--neighbours=${Array.from({ length: 16 }, (_, at) => at + 1)}`;
    const folder = scratch(t, { key: "5a".repeat(32) });
    for (const protocol of ["hush", "mo"]) {
      const flags = [
        "--id=0",
        "--capacity=100",
        neighbours,
        `--key-file=${folder}/key`,
        `--state=${folder}/${protocol}`,
      ];
      const board = await startHost(t, `rv32-${runtime}`, protocol, flags);
      board.publish("21.5");
      await until(() => textsOf(board).includes("21.5"));
      assert.equal(await board.stop(), 0, board.err);
      t.diagnostic(`${protocol}: ${/RAM.*used/.exec(board.err)}`);
    }
  });
}
