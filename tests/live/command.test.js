import assert from "node:assert/strict";
import path from "node:path";
import { test } from "node:test";
import { linesOf, parseLine } from "../../dist/host/live/input.js";
import { hushmesh, scratch } from "../support/run.js";
import { KEY, startCommand, startNode, text, until } from "./support.js";

test("the command publishes its input, prints changes, and refuses a long line without stopping", async (t) => {
  const keyFile = path.join(scratch(t, { key: `${KEY.toString("hex")}\r\n` }), "key");
  const peer = await startNode(t, { id: 1, capacity: 2, key: KEY, restarted: false });
  const node = await startCommand(t, [
    "--id=0",
    "--capacity=2",
    "--new",
    `--peer=127.0.0.1:${peer.port}`,
    `--key-file=${keyFile}`,
  ]);
  assert.match(node.err, /listening on 127\.0\.0\.1/);
  await peer.addPeer(`127.0.0.1:${node.port}`);
  node.child.stdin.end("nine byte\n21.5 C\r\n");
  await until(() => text(peer.read(0)) === "21.5 C");
  peer.publish(Uint8Array.of(0xff, 1));
  await until(() => node.changes().length === 2);
  assert.deepEqual(node.changes(), [
    { origin: 0, hex: "32312e3520430000", tag: peer.read(0).tag, text: "21.5 C" },
    { origin: 1, hex: "ff01000000000000", tag: peer.read(1).tag },
  ]);
  node.child.kill("SIGTERM");
  assert.deepEqual(await node.exited, [2, null]);
  assert.match(node.err, /line 1: the value has 9 bytes, and this mesh's values have 8/);
});

test("a bad key file is refused without being shown", (t) => {
  const keyFile = path.join(scratch(t, { key: "5ec2e7" }), "key");
  const { status, stderr } = hushmesh(["node", "--id=0", "--capacity=2", `--key-file=${keyFile}`]);
  assert.equal(status, 2);
  assert.match(stderr, /key: expected a key of 64 hex digits/);
  assert.doesNotMatch(stderr, /5ec2e7/);
});

test("lines may span chunks, and an endless one is refused without being kept", async () => {
  const lines = [];
  const chunks = ["a", "b\r\nc\n", "x".repeat(100_000), "\nlast"].map((chunk) => Buffer.from(chunk));
  for await (const line of linesOf(chunks)) lines.push(line);
  assert.deepEqual(
    lines.map((line) => line.length),
    [2, 1, 4098, 4],
  );
  assert.throws(() => parseLine(lines[2], {}), /longer than the limit/);
});

test("a line is text, hex or a bit, with or without a tag", () => {
  const parse = (line, format) => {
    const { value, tag } = parseLine(Buffer.from(line), format);
    return [Buffer.from(value).toString("hex"), tag];
  };
  assert.deepEqual(parse("\ufeffé 1", {}), ["c3a92031", 0]);
  assert.deepEqual(parse("7 0xDE ad", { hex: true, tagged: true }), ["dead", 7]);
  assert.deepEqual(parse("1", { binary: true }), ["01", 0]);
  assert.throws(() => parse("abc", { hex: true }), /pairs of hex digits/);
  assert.throws(() => parse("2", { binary: true }), /expected 0 or 1/);
  assert.throws(() => parse("open", { tagged: true }), /expected a tag/);
});
