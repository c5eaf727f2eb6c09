import assert from "node:assert/strict";
import { createHmac } from "node:crypto";
import { once } from "node:events";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { setImmediate } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { seal, unseal } from "../../dist/host/live/envelope.js";
import { LiveNode } from "../../dist/host/live/live-node.js";
import { UdpRadio } from "../../dist/host/live/udp.js";
import { Random } from "../../dist/host/random.js";
import { scratch } from "../support/run.js";
import { KEY, join, joinAll, openSocket, startNode, text, until } from "./support.js";

const voter = (id, more) => ({ protocol: "ben-or", id, capacity: 3, ...more });

test("an envelope is version, sender, destination, frame and the start of their HMAC", () => {
  const body = Buffer.from("010201ffff10aa", "hex");
  const sealed = seal({ from: 0x102, to: 0xffff, frame: Uint8Array.of(0x10, 0xaa) }, KEY);
  assert.deepEqual(sealed, Buffer.concat([body, createHmac("sha256", KEY).update(body).digest().subarray(0, 8)]));
  assert.deepEqual(unseal(sealed, KEY), unseal(body, undefined));
  for (let bit = 0; bit < 8 * sealed.length; bit++) {
    const changed = Buffer.from(sealed);
    changed[bit >> 3] ^= 1 << (bit & 7);
    assert.equal(unseal(changed, KEY), bit < 8 ? "malformed" : "wrongTag");
  }
});

for (const protocol of ["hush", "mo"]) {
  test(`${protocol} crosses a line of four through loss, and goes silent`, async (t) => {
    const nodes = [];
    for (let id = 0; id < 4; id++) {
      const neighbours = [id - 1, id + 1].filter((other) => other >= 0 && other < 4);
      nodes.push(await startNode(t, { protocol, id, capacity: 4, neighbours, key: KEY, loss: 0.1 }));
      if (id > 0) await join(nodes[id - 1], nodes[id]);
    }
    nodes.forEach((node, id) => node.publish(Buffer.from(`v${id}`)));
    await until(() => nodes.every((node) => node.entries().length === 4 && node.isSilent));
    for (const node of nodes) assert.deepEqual(node.entries().map(text), ["v0", "v1", "v2", "v3"]);
  });
}

test("a node with the wrong key, or none, changes nothing", async (t) => {
  const member = await startNode(t, { id: 0, capacity: 3, key: KEY });
  const warnings = [];
  member.on("warning", (message) => warnings.push(message));
  for (const key of [Buffer.alloc(32, 8), undefined]) {
    const before = member.counts.wrongTag;
    const stranger = await startNode(t, { id: 1, capacity: 3, key, peers: [`127.0.0.1:${member.port}`] });
    stranger.publish(Buffer.from("forged"));
    await until(() => member.counts.wrongTag > before + 1);
    await stranger.close();
  }
  assert.deepEqual([member.entries(), member.counts.accepted, member.counts.rejected], [[], 0, 0]);
  assert.match(warnings.join("\n"), /^dropped a frame with a wrong tag.*$/);
});

test("a frame for another node, and a node's own echo, never reach the module", async (t) => {
  const node = await startNode(t, { id: 0, capacity: 3 });
  await node.addPeer(`127.0.0.1:${node.port}`);
  node.publish(Buffer.from("echo"));
  await until(() => node.counts.sent > 0);
  (await openSocket(t)).send(seal({ from: 1, to: 2, frame: Uint8Array.of(0x10) }), node.port, "127.0.0.1");
  await until(() => node.counts.forOthers === 1);
  assert.equal(node.counts.accepted + node.counts.rejected, 0);
});

test("a restored node reports what it held, and a torn or foreign state file is refused and kept", async (t) => {
  const stateFile = path.join(scratch(t), "state");
  const first = await startNode(t, { id: 0, capacity: 2, stateFile });
  first.publish(Buffer.from("kept"));
  await first.close();

  const second = new LiveNode({ id: 0, capacity: 2, stateFile, frameUs: 500 });
  const changes = [];
  second.on("change", (entry) => changes.push(text(entry)));
  await second.start();
  await second.close();
  assert.deepEqual(changes, ["kept"]);

  assert.throws(() => new LiveNode({ id: 1, capacity: 2, stateFile }), /state: the snapshot belongs to another node/);
  const torn = readFileSync(stateFile).subarray(0, -9);
  writeFileSync(stateFile, torn);
  assert.throws(() => new LiveNode({ id: 0, capacity: 2, stateFile }), /is torn.*--restarted/);
  assert.deepEqual(readFileSync(stateFile), torn);
});

test("a vote is in the state file before it leaves", async (t) => {
  const stateFile = path.join(scratch(t), "state");
  const node = await startNode(t, voter(0, { stateFile }));
  const atSend = new Promise((resolve) =>
    t.mock.method(UdpRadio.prototype, "send", () => resolve(readFileSync(stateFile))),
  );
  node.publish(Uint8Array.of(1));
  const copy = `${stateFile}.copy`;
  writeFileSync(copy, await atSend);
  const reborn = new LiveNode(voter(0, { stateFile: copy, frameUs: 500 }));
  assert.throws(() => reborn.publish(Uint8Array.of(0)), { code: "AlreadySubmitted" });
  await node.close();
});

test("a node that cannot save its vote stops without sending it", async (t) => {
  const folder = scratch(t);
  const node = await startNode(t, voter(0, { stateFile: path.join(folder, "state") }));
  rmSync(folder, { recursive: true });
  const failed = once(node, "error");
  node.publish(Uint8Array.of(1));
  assert.match((await failed)[0].message, /cannot save the state/);
  assert.equal(node.counts.sent, 0);
});

test("a node that cannot know it is new adds nothing to a quorum, and learns the decision", async (t) => {
  const nodes = [await startNode(t, voter(0, { restarted: false })), await startNode(t, voter(1))];
  await joinAll(nodes);
  for (const node of nodes) node.publish(Uint8Array.of(1));
  await until(() => nodes.every((node) => node.counts.accepted > 0 && node.isSilent));
  assert.deepEqual(
    nodes.flatMap((node) => node.entries()),
    [],
  );

  nodes.push(await startNode(t, voter(2, { stateFile: path.join(scratch(t), "state") })));
  await joinAll(nodes);
  nodes[2].publish(Uint8Array.of(1));
  await until(() => nodes.every((node) => node.read(0)));
  assert.deepEqual(
    nodes.map((node) => node.read(0).value[0]),
    [1, 1, 1],
  );
  await nodes[2].close();
});

test("bad options are refused by name", async (t) => {
  const taken = (await openSocket(t)).address().port;
  for (const [options, message] of [
    [{ id: 2 }, /^id: 2 is not below the capacity/],
    [{ key: Buffer.alloc(16) }, /^key: expected 32 bytes/],
    [{ loss: 2 }, /^loss:/],
    [{ protocol: "mo" }, /--neighbours/],
    [{ port: 70_000 }, /^port:/],
    [{ port: taken }, /address already in use/],
    [{ bind: "everywhere" }, /^bind:/],
    [{ peers: ["127.0.0.1"] }, /^peer: expected HOST:PORT/],
    [{ peers: [`[::1]:${taken}`] }, /has no IPv4 address/],
    [{ stateFile: scratch(t) }, /not a hushmesh snapshot/],
  ]) {
    await assert.rejects(startNode(t, { id: 0, capacity: 2, ...options }), { name: "InputError", message });
  }
});

test("a flood of frames leaves memory flat, and the node working", async (t) => {
  setFlagsFromString("--expose-gc");
  const collect = runInNewContext("gc");
  const [node, friend] = [
    await startNode(t, { id: 0, capacity: 64, key: KEY }),
    await startNode(t, { id: 1, capacity: 64, key: KEY }),
  ];
  const socket = await openSocket(t);
  await friend.addPeer(`127.0.0.1:${socket.address().port}`);
  friend.publish(Buffer.from("old"));
  const { frame } = unseal((await once(socket, "message"))[0], KEY);

  const random = new Random(1);
  const datagrams = Array.from({ length: 32 }, (_, index) => {
    const envelope = { from: 2 + index, to: 0xffff, frame: index % 4 === 0 ? random.bytes(200) : frame };
    return index % 4 === 1 ? random.bytes(1400) : seal(envelope, index % 4 === 2 ? Buffer.alloc(32) : KEY);
  });
  const arrived = () => Object.values(node.counts).reduce((sum, count) => sum + count) - node.counts.sent;
  const heldAfter = async (frames) => {
    while (arrived() < frames) {
      for (const datagram of datagrams) socket.send(datagram, node.port, "127.0.0.1");
      await setImmediate();
    }
    collect();
    await setImmediate();
    collect();
    const { heapUsed, external } = process.memoryUsage();
    return heapUsed + external;
  };
  const warm = await heldAfter(10_000);
  const grownBytes = (await heldAfter(40_000)) - warm;
  // Keeping one small object for each frame would take 1 MB.
  assert.ok(grownBytes < 400_000, `grew by ${grownBytes} B`);
  for (const fate of ["accepted", "rejected", "malformed", "wrongTag"]) assert.ok(node.counts[fate] > 5000, fate);

  await join(node, friend);
  friend.publish(Buffer.from("new"));
  await until(() => text(node.read(1)) === "new");
});
