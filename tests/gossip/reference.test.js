import assert from "node:assert/strict";
import { test } from "node:test";
import { createNode } from "../../dist/host/index.js";
import { Random } from "../../dist/host/random.js";
import { runReference } from "../support/reference-run.js";
import { REFERENCES } from "../support/reference.js";
import { planOf, run } from "../support/run.js";

const TAU_US = 50;
const valueOf = (origin) => Uint8Array.of(origin, 255 - origin);
const ascending = (numbers) => numbers.toSorted((a, b) => a - b);

function decode({ bytes }) {
  const rumors = [];
  for (let at = 1; at < bytes.length; at += 4) {
    rumors.push(bytes[at] | (bytes[at + 1] << 8));
    assert.deepEqual(bytes.slice(at + 2, at + 4), valueOf(rumors.at(-1)));
  }
  return { kind: { 0x10: "SPREAD", 0x11: "OK" }[bytes[0]], rumors };
}

function randomGraph(size, random) {
  const neighbours = Array.from({ length: size }, () => []);
  const density = random.uniform() * Math.min(1, 8 / size);
  for (let b = 1; b < size; b++) {
    const parent = random.below(b);
    for (let a = 0; a < b; a++) {
      if (a !== parent && !random.chance(density)) continue;
      neighbours[a].push(b);
      neighbours[b].push(a);
    }
  }
  return neighbours;
}

const INVARIANTS = {
  be({ knownBy, i, neighbours, N }) {
    for (const j of neighbours) {
      assert.ok(
        [...knownBy[j]].every((rumor) => knownBy[i].has(rumor)),
        "Remark 1",
      );
      assert.equal(knownBy[j].size < knownBy[i].size, N.has(j), "Remark 2");
    }
  },
  mo({ by, i, neighbours, S, P }) {
    for (const j of neighbours) assert.ok(by[j] === by[i] || (by[j] < by[i] && (S.has(j) || P.has(j))), "Remark 6");
  },
};

/** Takes a module and the reference through one random schedule, with reordering and crashes, and compares every step. */
function compareOnce(protocol, seed) {
  const random = new Random(seed);
  const graph = randomGraph(seed % 10 === 0 ? 36 : 2 + random.below(9), random);
  const inFlight = [];
  const crashed = new Set();
  let expected = [];
  let nowUs = 0;
  let messages = 0;

  const pairs = graph.map((neighbours, id) => {
    const options = { tau: `${TAU_US}us` };
    const node = createNode({
      protocol,
      id,
      capacity: graph.length,
      neighbours,
      valueBytes: 2,
      options,
      seed: seed + id,
    });
    node.submit(valueOf(id), 0);
    const send = (to, message) => expected.push({ to, ...message });
    return { id, node, reference: new REFERENCES[protocol](id, neighbours, TAU_US, 0, send) };
  });

  const compare = ({ id, node, reference }, frame) => {
    // BE sends a set, so its order is free. MO's order is its log's.
    const normal = (message) => (protocol === "be" ? { ...message, rumors: ascending(message.rumors) } : message);
    assert.deepEqual(frame ? [normal({ to: frame.to, ...decode(frame) })] : [], expected.map(normal));
    assert.equal(node.nextDeadlineUs, reference.deadline);
    assert.equal(node.counter("known"), reference.known.length);
    INVARIANTS[protocol](reference);
    if (frame) inFlight.push({ from: id, frame, message: expected[0] });
    messages += expected.length;
    expected = [];
  };

  for (;;) {
    const waiting = pairs.filter(({ id, reference }) => !crashed.has(id) && reference.deadline < Infinity);
    if (waiting.length + inFlight.length === 0) break;
    if (random.chance(0.002)) crashed.add(random.below(graph.length));
    const choice = random.below(waiting.length + inFlight.length);
    if (choice < waiting.length) {
      const pair = waiting[choice];
      nowUs = Math.max(nowUs, pair.reference.deadline) + random.below(20);
      const frame = pair.node.poll(nowUs);
      pair.reference.spread(nowUs, (candidates) => (assert.ok(candidates.has(frame.to)), frame.to));
      compare(pair, frame);
    } else {
      const [{ from, frame, message }] = inFlight.splice(choice - waiting.length, 1);
      if (crashed.has(frame.to)) continue;
      const pair = pairs[frame.to];
      assert.ok(pair.node.receive(from, frame.bytes, nowUs));
      pair.reference.receive(from, message);
      compare(pair, expected.length > 0 ? pair.node.poll(nowUs) : undefined);
    }
  }
  for (const { node, reference } of pairs) {
    for (const origin of reference.known) assert.deepEqual(node.read(origin).value, valueOf(origin));
  }
  return messages;
}

for (const protocol of ["be", "mo"]) {
  test(`${protocol} sends what the paper's pseudocode sends, message by message`, () => {
    let messages = 0;
    for (let seed = 1; seed <= 80; seed++) messages += compareOnce(protocol, seed);
    assert.ok(messages > 5000, `compared only ${messages} messages`);
  });

  test(`${protocol} on the engine has the means of the reference in the paper's experiment`, () => {
    const scenario = { protocol, topology: "spatial:24:60", tau: "1ms", crashes: 3, runs: 100 };
    const { neighbours } = planOf(scenario).topology;
    const references = Array.from({ length: 100 }, (_, seed) =>
      runReference({ protocol, neighbours, tauUs: 1000, rateBps: 1e6, crashes: 3, seed }),
    );
    const { mean } = run(scenario);
    for (const figure of ["packets", "rumors", "bytes", "quiescenceUs"]) {
      const reference = references.reduce((sum, totals) => sum + totals[figure], 0) / references.length;
      assert.ok(Math.abs(mean[figure] / reference - 1) < 0.05, `${figure}: ${mean[figure]} against ${reference}`);
    }
  });
}
