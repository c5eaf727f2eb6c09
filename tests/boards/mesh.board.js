// Twelve processes on loopback, of every kind of host. The test is the air between them: it passes each packet to the
// sender's neighbours, loses a fifth, and so sees when all fall silent. No assertion depends on how fast the machine is.
import assert from "node:assert/strict";
import path from "node:path";
import { test } from "node:test";
import { setTimeout } from "node:timers/promises";
import { openSocket, until } from "../live/support.js";
import { scratch } from "../support/run.js";
import { HOSTS, startHost } from "./support/hosts.js";

const NODES = 12;
const IDS = [...Array(NODES).keys()];
const LOSS = 0.2;
const PACE_US = 40_000;
/** A node that is still trying waits at most 40 paces between frames. */
const QUIET_MS = (64 * PACE_US) / 1000;

/** A ring with chords, three hops across. */
const neighboursOf = (id) => [1, 2, NODES - 2, NODES - 1].map((step) => (id + step) % NODES);

class Mesh {
  members = [];
  /** Every process so far, the killed ones included. */
  lives = [];
  packets = 0;

  constructor(t, protocol, hosts) {
    Object.assign(this, { t, protocol, hosts });
    this.folder = scratch(t, { key: "5a".repeat(32), "wrong-key": `${"5a".repeat(31)}5b` });
    for (const host of hosts) HOSTS[host](protocol);
  }

  /** A process with the id `id`, whose packets go to `hear`. */
  async launch(host, id, hear, flags) {
    const air = (await openSocket(this.t)).on("message", (packet) => hear(packet, air));
    const isC = host === "wasm3" || host === "wamr";
    const running = await startHost(this.t, host, this.protocol, [
      ...[`--id=${id}`, `--capacity=${NODES}`, `--peer=127.0.0.1:${air.address().port}`, ...flags],
      ...(isC ? [`--option=0=${PACE_US}`, "--fault-bound=5"] : [`--option=pace=${PACE_US}us`]),
      ...(this.protocol === "vote" ? ["--tagged"] : []),
    ]);
    assert.ok(running.port, running.err);
    return running;
  }

  async start(id, { keepsState = true } = {}) {
    const hear = (packet, air) => {
      this.packets++;
      for (const to of neighboursOf(id)) {
        if (this.members[to] && Math.random() >= LOSS) air.send(packet, this.members[to].port, "127.0.0.1");
      }
    };
    const state = keepsState ? [`--state=${path.join(this.folder, `state-${id}`)}`] : [];
    this.members[id] = await this.launch(this.hosts[id], id, hear, [`--key-file=${this.folder}/key`, ...state]);
    this.lives.push(this.members[id]);
  }

  async kill(id) {
    const member = this.members[id];
    this.members[id] = undefined;
    await member.stop("SIGKILL");
  }

  async untilEveryMember(isDone) {
    await until(() => this.members.every((member) => !member || isDone(member))).catch(() => {
      assert.fail(this.members.map((member, id) => `${this.hosts[id]} ${id}: ${member?.err}${member?.out}`).join("\n"));
    });
  }

  async untilSilent() {
    for (let windows = 0, before; before !== this.packets; windows++) {
      assert.ok(windows < 60, "the mesh never fell silent");
      before = this.packets;
      await setTimeout(QUIET_MS);
    }
  }
}

const all = (ids, action) => Promise.all(ids.map(action));
const viewOf = (member) => IDS.map((id) => member.changes().findLast(({ origin }) => origin === id)?.text);

test("hush converges through loss, kill -9 and restarts, falls silent, and ignores a wrong key", async (t) => {
  const hosts = ["node", "wasm3", "wamr", "rv32-wasm3", "wasm3", "wamr"];
  const mesh = new Mesh(t, "hush", [...hosts, ...hosts.with(3, "rv32-wamr")]);
  const latest = [];
  const publish = (ids, word) => ids.forEach((id) => mesh.members[id].publish((latest[id] = `${word} ${id}`)));
  const converge = () => mesh.untilEveryMember((member) => String(viewOf(member)) === String(latest));

  await all(IDS, (id) => mesh.start(id));
  publish(IDS, "first");
  await converge();

  // One of each kind, and the rest stay connected.
  const victims = [0, 3, 5, 7];
  const survivors = IDS.filter((id) => !victims.includes(id));
  publish(survivors, "while");
  await all(victims, (id) => mesh.kill(id));
  await converge();
  await all(victims, (id) => mesh.start(id, { keepsState: id !== 7 }));
  publish(victims, "back");
  await converge();
  await mesh.untilSilent();

  // It takes a member's id, and every member hears all that it sends.
  const printed = mesh.members.map(({ out }) => out);
  let forged = 0;
  const shout = (packet, air) => {
    forged++;
    for (const { port } of mesh.members) air.send(packet, port, "127.0.0.1");
  };
  const stranger = await mesh.launch("wasm3", 4, shout, [`--key-file=${mesh.folder}/wrong-key`, "--new"]);
  for (let version = 0; version < 10; version++) {
    const before = forged;
    stranger.publish(`forged ${version}`);
    await until(() => forged > before);
  }
  await stranger.stop();
  await mesh.untilSilent();

  assert.deepEqual(await all(mesh.members, (member) => member.stop()), Array(NODES).fill(0));
  mesh.members.forEach(({ out, err }, id) => {
    assert.equal(out, printed[id]);
    assert.match(err, /[1-9]\d* with a wrong tag|"wrongTag":[1-9]/);
  });
  t.diagnostic(`${mesh.packets} packets`);
});

test("vote decides once for all through loss, kill -9 and restarts, and falls silent", async (t) => {
  const hosts = ["node", "wasm3", "wamr", "rv32-wamr", "wasm3", "wamr"];
  const mesh = new Mesh(t, "vote", [...hosts, ...hosts]);
  const propose = (instance) => IDS.forEach((id) => mesh.members[id].publish(`${instance} plan ${instance}${id}`));
  const decide = (instance) => mesh.untilEveryMember((member) => member.changes().some(({ tag }) => tag === instance));

  await all(IDS, (id) => mesh.start(id));
  propose(0);
  const before = mesh.packets;
  await until(() => mesh.packets > before + 2 * NODES);
  const victims = [0, 3, 5, 7];
  await all(victims, (id) => mesh.kill(id));
  await decide(0);
  await all(victims, (id) => mesh.start(id));
  await decide(0);
  propose(1);
  await decide(1);
  await mesh.untilSilent();

  const decisions = new Set(mesh.lives.flatMap((life) => life.changes().map(({ tag, text }) => `${tag} ${text}`)));
  assert.match([...decisions].sort().join(), /^0 plan 0\d+,1 plan 1\d+$/);
  t.diagnostic(`${mesh.packets} packets, and the decisions ${[...decisions].join(" and ")}`);
});
