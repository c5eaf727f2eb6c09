// Georgiou, Gilbert and Kowalski, "Meeting the Deadline".
import assert from "node:assert/strict";
import { test } from "node:test";
import { run, runClean } from "../support/run.js";
import { ROUND_US, crashSenders, drain, nodeOf, sendTimeOf } from "./support.js";

const VALUE = new Uint8Array(8).fill(7);
const topology = "complete:20";

for (const protocol of ["rand-gossip", "det-gossip"]) {
  test(`${protocol} keeps quality of delivery through crashes and restarts, with destinations and split messages`, () => {
    const rumors = { count: 4, every: 6, destinations: 18 };
    const faults = { reboots: 8, until: "3s" };
    const scenario = { protocol, topology, mtu: 100, options: { round: "100ms" }, crashes: 3, faults, runs: 3 };
    for (const staggered of [false, true]) {
      const { mean } = runClean({ ...scenario, rumors: { ...rumors, staggered } });
      assert.deepEqual([mean.coverage, mean.refusedRumors, mean.duplicateRumors], [1, 0, 0]);
    }
  });

  test(`${protocol} keeps quality of delivery when nodes are crashed as they relay`, () => {
    runClean({ protocol, topology, options: { period: 2 }, runs: 15 }, { attach: crashSenders(0.02) });
  });

  test(`${protocol} meets every deadline, which it rounds down, for a source that nobody helps`, () => {
    for (const deadline of [1, 2, 3, 7, 9, 17, 33, 63]) {
      const scenario = { protocol, topology: "complete:32", rumors: { deadline, sources: 1 }, runs: 1 };
      for (const paper of [false, true]) runClean({ ...scenario, options: { paper } });
    }
  });

  test(`${protocol} stops sending to neighbours that have no instance`, () => {
    const scenario = { protocol, topology: "complete:32", rumors: { sources: 1 }, runs: 5 };
    const packets = (period) => runClean({ ...scenario, options: { period, degree: 6 } }).mean.packets;
    assert.ok(packets(14) < 1.2 * packets(6));
  });

  test(`${protocol} has a far lower peak than direct sending`, () => {
    assert.ok(runClean({ protocol, topology: "complete:32", runs: 2 }).mean.peakRoundPackets < (32 * 31) / 5);
  });

  test(`${protocol} holds against the adversary that crashes busy receivers`, () => {
    const scenario = { protocol, topology, adversary: "busy-receivers", faultBound: 10, runs: 2 };
    for (const deadline of [2, 64])
      assert.equal(runClean({ ...scenario, rumors: { deadline } }).mean.adversaryCrashes, 10);
  });
}

test("the adversary spares a node that receives fewer than (n/2)^(1/d) frames in a round", () => {
  const scenario = { protocol: "rand-gossip", topology: "complete:18", adversary: "busy-receivers", runs: 1 };
  const victims = (sources) => runClean({ ...scenario, rumors: { deadline: 2, sources } }).mean.adversaryCrashes;
  assert.deepEqual([victims(2), victims(3)], [0, 15]);
});

test("rand-gossip sends to those still owed, so a lone source finishes without a direct round", () => {
  const scenario = { protocol: "rand-gossip", topology: "complete:64", rumors: { sources: 1 }, runs: 5 };
  assert.equal(runClean(scenario).mean.fallbackShare, 0);
  assert.equal(runClean({ ...scenario, options: { paper: true } }).mean.fallbackShare, 1);
});

test("the last round goes only to those still owed, and carries only the source's rumor", () => {
  const node = nodeOf("det-gossip", 0, 16);
  node.submit(VALUE, 0, 8);
  const rounds = Array.from({ length: 8 }, (_, round) => drain(node, sendTimeOf(round)));
  const reached = new Set(rounds.slice(0, 5).flatMap((frames) => frames.map(({ to }) => to)));
  assert.ok(reached.size > 0 && rounds[5].every(({ to, bytes }) => !reached.has(to) && bytes.length === 13));
  assert.equal(reached.size + rounds[5].length, 15);
  assert.equal(node.nextDeadlineUs, Infinity);
});

test("det-gossip stays in its first, sparsest graph despite a crash, and stops once all is sent", () => {
  const faults = { events: [{ at: 0, crash: 3 }] };
  const { mean } = runClean({ protocol: "det-gossip", topology: "complete:64", faults, runs: 2 });
  assert.ok(mean.peakRoundPackets <= 4 * 64 && mean.busyRounds <= 2 * 7);
});

test("a node without an instance takes delivery, once, and stays silent", () => {
  const [source, idle] = [0, 1].map((id) => nodeOf("det-gossip", id, 16));
  source.submit(VALUE, 0);
  const [{ bytes }] = drain(source, sendTimeOf(0));
  const deliveries = [1, 2].map(() => idle.receive(0, bytes, ROUND_US) && idle.takeChanges());
  assert.deepEqual(deliveries, [[source.read(0)], []]);
  assert.equal(idle.nextDeadlineUs, Infinity);
});

test("a full pool overflows to direct sending, and only then is the node busy", () => {
  const node = nodeOf("rand-gossip", 0, 16, { options: { instances: 1 } });
  for (let rumor = 0; rumor < 3; rumor++) node.submit(VALUE, 0);
  assert.equal(node.counter("overflows"), 2);
  assert.throws(() => node.submit(VALUE, 0), { code: "Busy" });
  assert.equal(drain(node, 0).length, 2 * 15);
  node.submit(VALUE, 0);
});

test("a bitmap of destinations must be whole, and name only nodes that exist", () => {
  const node = nodeOf("rand-gossip", 0, 12);
  for (const bitmap of [[1], [0, 0x10], [0, 0, 0]]) {
    assert.throws(() => node.submit(Uint8Array.of(...VALUE, ...bitmap), 0), { code: "BadValue" });
  }
  node.submit(Uint8Array.of(...VALUE, 0x04, 0x08), 0);
  assert.deepEqual(
    drain(node, 0).map(({ to }) => to),
    [2, 11],
  );
  assert.equal(node.read(0), undefined);
});

test("a rumor injected just after a long-dead node returns reaches it, though the link had given up", () => {
  const faults = { events: [{ at: "1ms", reboot: 3, for: "399.998s" }] };
  const scenario = { protocol: "rand-gossip", topology: "complete:8", radio: "esp-now", options: { round: "4s" } };
  runClean({ ...scenario, rumors: { count: 2, every: 100 }, faults, runs: 4 });
});

test("a workload that the network cannot carry is refused by its field", () => {
  const refuses = (rumors, message) =>
    assert.throws(() => run({ protocol: "rand-gossip", topology, rumors }), { message });
  refuses({ deadline: "1ms" }, /^rumors\.deadline: is less than one round, which takes/);
  refuses({ sources: 21 }, /^rumors\.sources: is more than the 20 nodes/);
  refuses({ every: 1.5 }, /^rumors\.every: expected a number of rounds/);
});

test("a restarted source's rumor is not taken for one that it sent before", () => {
  const receiver = nodeOf("det-gossip", 1, 16);
  for (const seed of [1, 2]) {
    const source = nodeOf("det-gossip", 0, 16, { seed, restarted: seed > 1 });
    source.submit(VALUE, 0);
    receiver.receive(0, drain(source, sendTimeOf(0))[0].bytes, ROUND_US);
    assert.equal(receiver.takeChanges().length, 1);
  }
});

test("a deadline beyond 31 bits is cut to what the paper allows", () => {
  for (const protocol of ["rand-gossip", "det-gossip"]) {
    const node = nodeOf(protocol, 0, 16);
    node.submit(VALUE, 0, 2 ** 32 - 1);
    assert.ok(drain(node, sendTimeOf(0)).length > 0);
  }
});
