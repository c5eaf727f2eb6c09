// A few nodes of vote, driven by hand, so that a test says exactly who hears whom.
import assert from "node:assert/strict";
import { test } from "node:test";
import { createNode } from "../../dist/host/index.js";

const MEETING_US = 20e6;

class Mesh {
  nowUs = 0;
  boots = 0;

  constructor(capacity) {
    this.capacity = capacity;
    this.nodes = Array.from({ length: capacity }, (_, id) => this.create(id, false));
  }

  create(id, restarted) {
    const { capacity, nowUs } = this;
    return createNode({ protocol: "vote", id, capacity, valueBytes: 1, seed: ++this.boots, restarted, nowUs });
  }

  wipe(id) {
    this.nodes[id] = this.create(id, true);
  }

  propose(id, instance, value) {
    this.nodes[id].submit(Uint8Array.of(value), this.nowUs, instance);
  }

  /** Lets these nodes, and no others, talk for a while. `beforeSending` sees each sender. */
  meet(ids, beforeSending) {
    const endUs = this.nowUs + MEETING_US;
    for (;;) {
      const [sender] = ids.map((id) => this.nodes[id]).sort((a, b) => a.nextDeadlineUs - b.nextDeadlineUs);
      this.nowUs = Math.min(endUs, Math.max(this.nowUs, sender.nextDeadlineUs));
      if (this.nowUs === endUs) return;
      const frame = sender.poll(this.nowUs);
      if (!frame) continue;
      beforeSending?.(sender);
      for (const id of ids) if (id !== sender.id) this.nodes[id].receive(sender.id, frame.bytes, this.nowUs);
    }
  }

  /** Each node's latest decision, as "instance:value". */
  get decisions() {
    return this.nodes.map((node) => node.read(0)).map((entry) => entry && `${entry.tag}:${entry.value}`);
  }

  get abstainers() {
    return this.nodes.filter((node) => node.counter("abstains") === 1).map(({ id }) => id);
  }
}

test("instances are taken in order, with one proposal each", () => {
  const mesh = new Mesh(3);
  assert.throws(() => mesh.propose(0, 1, 5), { code: "Busy" });
  assert.throws(() => mesh.nodes[0].submit(Uint8Array.of(1, 2), 0), { code: "BadValue" });
  mesh.propose(0, 0, 5);
  assert.throws(() => mesh.propose(0, 0, 6), { code: "AlreadySubmitted" });
  mesh.meet([0, 1, 2]);
  mesh.propose(1, 0, 7);
  assert.deepEqual(mesh.decisions, ["0:5", "0:5", "0:5"]);
  assert.ok(mesh.nodes.every((node) => node.nextDeadlineUs === Infinity));
  mesh.propose(1, 1, 8);
  mesh.meet([1, 2]);
  assert.deepEqual(mesh.decisions, ["0:5", "1:8", "1:8"]);
});

test("a configuration beyond vote's reach is refused", () => {
  const refuses = (fields, code) =>
    assert.throws(() => createNode({ protocol: "vote", id: 0, capacity: 4, ...fields }), { code });
  refuses({ faultBound: 2 }, "BadFaultBound");
  refuses({ options: { rounds: 128 } }, "OverLimit");
  refuses({ capacity: 16_384 }, "OverLimit");
  refuses({ valueBytes: 240, mtu: 245 }, "MtuTooSmall");
});

test("the decision's origin is no sender", () => {
  const [first, second] = new Mesh(2).nodes;
  const { bytes } = first.poll(first.nextDeadlineUs);
  assert.deepEqual([second.receive(2, bytes, 0), second.receive(0, bytes, 0)], [false, true]);
});

test("every vote is persisted before it is sent, and binds the node after a reboot", () => {
  const mesh = new Mesh(3);
  const saved = [];
  const savedRounds = [];
  const persist = (node) => {
    if (node.mustPersist) [saved[node.id], savedRounds[node.id]] = [node.snapshot(), node.counter("round")];
    assert.equal(savedRounds[node.id], node.counter("round"));
  };
  mesh.propose(0, 0, 1);
  mesh.propose(1, 0, 2);
  mesh.meet([0, 1], persist);
  assert.ok(savedRounds[1] >= 3);

  mesh.nodes[1] = mesh.create(1, true);
  mesh.nodes[1].restore(saved[1], mesh.nowUs);
  assert.throws(() => mesh.propose(1, 0, 9), { code: "AlreadySubmitted" });
  mesh.propose(2, 0, 9);
  mesh.meet([1, 2]);
  assert.deepEqual(mesh.decisions, ["0:2", "0:2", "0:2"]);
});

test("a node that has lost its state sits out an instance that it may have voted in", () => {
  const mesh = new Mesh(3);
  mesh.propose(0, 0, 1);
  mesh.meet([0, 1, 2]);
  mesh.propose(0, 1, 2);
  mesh.meet([0, 1]);
  mesh.wipe(1);
  // Node 2 tells it of instance 0, and to both of them instance 1 looks new.
  mesh.meet([1, 2]);
  mesh.propose(1, 1, 3);
  mesh.propose(2, 1, 3);
  mesh.meet([1, 2]);
  assert.deepEqual([mesh.decisions, mesh.abstainers], [["1:2", "0:1", "0:1"], [1]]);
  mesh.meet([0, 1, 2]);
  assert.deepEqual([mesh.decisions, mesh.abstainers], [["1:2", "1:2", "1:2"], [1]]);
});

test("it may still propose, and votes again after one decision, so every node can be wiped in turn", () => {
  const mesh = new Mesh(5);
  const all = [0, 1, 2, 3, 4];
  for (let instance = 0; instance < 5; instance++) {
    const wiped = [(2 * instance) % 5, (2 * instance + 1) % 5].sort();
    for (const id of wiped) mesh.wipe(id);
    mesh.meet(all);
    assert.deepEqual(mesh.abstainers, wiped);
    mesh.propose(wiped[0], instance, 10 + instance);
    mesh.meet(all);
    assert.deepEqual([new Set(mesh.decisions), mesh.abstainers], [new Set([`${instance}:${10 + instance}`]), []]);
  }
});
