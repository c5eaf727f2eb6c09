// Generated projects, whole, on a fake ESP-IDF. Each one is built for another generation of ESP-NOW's callbacks.
import assert from "node:assert/strict";
import { rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { seal } from "../../dist/host/live/envelope.js";
import { EVERYONE, Mesh, addressOf } from "./esp/mesh.js";
import { buildProject } from "./esp/project.js";

const SECOND = 1e6;
const MINUTE = 60 * SECOND;

function publishAll(mesh) {
  for (const peer of mesh.peers) peer.submit(Buffer.alloc(8, peer.id), mesh.nowUs);
  return mesh;
}

/** The example counts its readings in their first byte. */
function assertConverged(mesh, reading = 1) {
  assert.equal(mesh.origins.size, mesh.peers.length + 1, mesh.log.join("\n"));
  for (const peer of mesh.peers) {
    assert.deepEqual([peer.read(0)?.value[0], peer.counter("known")], [reading, mesh.origins.size]);
  }
}

const assertLogged = (mesh, pattern) => assert.match(mesh.log.join("\n"), pattern);

test("hush on wasm3 and ESP-IDF 5.0.0", async (t) => {
  const project = buildProject(t, { protocol: "hush", topology: "star:4", runtime: "wasm3" }, 50000);
  const fresh = (t) => publishAll(new Mesh(t, project));

  await t.test("converges, and then neither sends nor wakes", async (t) => {
    const mesh = fresh(t).boot();
    await mesh.run(MINUTE);
    assertConverged(mesh);
    const before = [mesh.sent.length, mesh.wakings];
    await mesh.run(50 * MINUTE);
    assert.deepEqual([mesh.sent.length, mesh.wakings], before);
  });

  await t.test("waits out NO_MEM, and restarts a driver that keeps giving it", async (t) => {
    for (const [refusals, starts] of [
      [5, 1],
      [20, 2],
    ]) {
      const mesh = fresh(t).boot();
      mesh.tell(`refuse ${refusals}`);
      await mesh.run(MINUTE);
      assertConverged(mesh);
      assert.equal(mesh.powerings.filter(({ on }) => on).length, starts);
    }
  });

  await t.test("goes on when every send callback is lost", async (t) => {
    const mesh = Object.assign(fresh(t), { complete: () => undefined }).boot();
    await mesh.run(MINUTE);
    assertConverged(mesh);
    assert.ok(mesh.sent.length >= 12, "it sends all its greetings");
    assert.ok(mesh.sent.slice(1).every(({ atUs }, at) => atUs - mesh.sent[at].atUs >= 100_000));
  });

  await t.test("drops a wrong key, an oversized packet and what its inbox cannot hold", async (t) => {
    const mesh = fresh(t).boot();
    await mesh.run(MINUTE);
    const before = mesh.log.length;
    mesh.peers[0].submit(Buffer.from("forgery!"), mesh.nowUs);
    const { bytes: frame, to } = mesh.peers[0].poll(mesh.peers[0].nextDeadlineUs);
    mesh.peers.shift();
    mesh.hear(1, Buffer.alloc(1470, 1));
    for (let copy = 0; copy < 100; copy++) mesh.hear(1, seal({ from: 1, to, frame }, Buffer.alloc(32)));
    await mesh.run(MINUTE);
    assert.match(mesh.log.slice(before).join("\n"), /^hushmesh: dropped a frame with a wrong tag[^\n]*$/);
  });

  await t.test("says why it cannot start, and leaves the radio off", async (t) => {
    for (const [file, reason] of [
      ["hm_node/key", /run idf.py provision ID/],
      ["hm_state", /has no hm_state/],
    ]) {
      const mesh = fresh(t);
      rmSync(path.join(mesh.flash, file), { recursive: true });
      await mesh.boot().run(SECOND);
      assertLogged(mesh, reason);
      assert.deepEqual(mesh.powerings, []);
    }
  });

  await t.test("knows after a power cut whether it has kept its state", async (t) => {
    const mesh = fresh(t);
    const state = (name) => path.join(mesh.flash, "hm_state", name);
    for (const [mishap, boot] of [
      [() => {}, /first boot/],
      [() => {}, /resumed/],
      [() => writeFileSync(state("snapshot"), "HMSN half"), /damaged/],
      [() => rmSync(state("snapshot")), /is lost/],
      [() => writeFileSync(state("corrupt"), ""), /is lost/],
    ]) {
      mishap();
      await mesh.boot().run(MINUTE);
      assertLogged(mesh, boot);
      const reading = mesh.log.findLast((line) => line.startsWith("app: origin 0")).slice(-16);
      for (const peer of mesh.peers) assert.equal(Buffer.from(peer.read(0).value).toString("hex"), reading);
    }
  });

  await t.test("sends nothing that it cannot save", async (t) => {
    const mesh = fresh(t);
    writeFileSync(path.join(mesh.flash, "hm_state/full"), "");
    await mesh.boot().run(10 * SECOND);
    assert.equal(mesh.peers[0].read(0), undefined);
    rmSync(path.join(mesh.flash, "hm_state/full"));
    await mesh.run(MINUTE);
    assertConverged(mesh);
  });
});

test("mo on WAMR and ESP-IDF 5.1 serves 24 neighbours with 20 peers, and drops a peer that does not answer", async (t) => {
  const project = buildProject(t, { protocol: "mo", topology: "star:25", options: { tau: "50ms" } }, 50100);
  const mesh = publishAll(new Mesh(t, project));
  await mesh.boot().run(MINUTE);
  assertConverged(mesh);
  const unicasts = mesh.sent.filter(({ address }) => address !== EVERYONE);
  assert.ok(unicasts.every(({ address, to }) => address === addressOf(to)));
  assert.equal(new Set(unicasts.map(({ to }) => to)).size, 19);

  const deaf = Object.assign(publishAll(new Mesh(t, project)), { complete: (address) => address === EVERYONE });
  await deaf.boot().run(MINUTE);
  assertConverged(deaf);
  assert.ok(new Set(deaf.sent.filter(({ address }) => address !== EVERYONE).map(({ to }) => to)).size > 19);
});

test("hush on WAMR and ESP-IDF 5.5 reports every period, with its radio off in between", async (t) => {
  const reporting = { options: { period: "5min" }, workload: { reportEvery: "5min" }, duration: "1h" };
  const mesh = publishAll(new Mesh(t, buildProject(t, { protocol: "hush", topology: "star:3", ...reporting }, 50500)));
  await mesh.boot().run(61 * MINUTE);
  assertConverged(mesh, 13);
  const late = mesh.powerings.filter(({ atUs }) => atUs > 46 * MINUTE);
  const onUs = late.reduce((sum, { on, atUs }) => sum + (on ? -atUs : atUs), 0);
  assert.ok(late[0].on && onUs > 0 && onUs < 0.02 * 15 * MINUTE, `on for ${onUs} µs`);
});
