import assert from "node:assert/strict";
import { test } from "node:test";
import { BROADCAST, createNode } from "../../dist/host/index.js";
import { runClean } from "../support/run.js";
import {
  LARGE,
  STORM,
  crossesTheWrap,
  deliversOnceInOrder,
  evictsStalledSenders,
  givesUpOnTheDead,
  valueOf,
} from "./cases.js";
import { FRAME_US, Wire, chaos, numbers } from "./wire.js";

test("on a clean channel a frame costs 6 bytes more and one acknowledgement", () => {
  const wire = new Wire();
  wire.post(0, 1, [7]);
  assert.deepEqual(
    wire.run().aired.map(({ from, bytes }) => [from, bytes.length]),
    [
      [0, 13 + 6],
      [1, 9],
    ],
  );
});

const WEATHERS = {
  loss: { loss: 0.2 },
  duplicates: { duplicates: 0.5 },
  reordering: { delayFrames: 60 },
  "all three": STORM,
};
for (const [name, weather] of Object.entries(WEATHERS)) {
  test(`frames arrive once and in order through ${name}`, () => void deliversOnceInOrder(weather));
}

test("sequence numbers may wrap", () => crossesTheWrap());

test("retries to a dead neighbour end after linkTries, and the last are short notices", () => {
  const { aired } = givesUpOnTheDead(24);
  assert.deepEqual(
    aired.map(({ bytes }) => bytes.length),
    [...Array(8).fill(19), ...Array(16).fill(7)],
  );
  givesUpOnTheDead(3, { options: { linkTries: 3 } });
});

test("after giving up, a new frame buys one more try, which finds a link that has healed", () => {
  const wire = givesUpOnTheDead(24);
  wire.post(0, 1, [2]);
  assert.equal(wire.run().aired.length, 25);
  wire.fate = () => [FRAME_US];
  wire.post(0, 1, [3, 4]);
  assert.deepEqual(wire.run().delivered[1], [4]);
});

test("a protocol sends anew what the link dropped, once the neighbour is heard", () => {
  const wire = new Wire({ protocol: "mo" });
  wire.fate = () => [];
  wire.nodes[0].submit(new Uint8Array(8).fill(10), 0);
  assert.equal(wire.run().nodes[0].counter("giveUps"), 1);
  wire.fate = () => [FRAME_US];
  wire.nodes[1].submit(new Uint8Array(8).fill(11), wire.nowUs);
  assert.deepEqual(wire.run().delivered, [[11], [10]]);
});

test("a dead neighbour's frames make way for the living", () => {
  const wire = new Wire({ nodes: 3, options: { linkFrames: 1 } });
  wire.fate = (_frame, to) => (to === 2 ? [] : [FRAME_US]);
  wire.post(0, 2, [99]);
  wire.post(0, 1, numbers(10));
  assert.deepEqual(wire.run(300 * FRAME_US).delivered[1], numbers(10));
  assert.deepEqual(
    ["overflows", "giveUps"].map((name) => wire.nodes[0].counter(name)),
    [1, 0],
  );
});

test("a broadcast is one frame, and is repeated only to those who missed it", () => {
  const wire = new Wire({ protocol: "all-to-all", nodes: 6 });
  wire.fate = (_frame, to) => (wire.aired.length === 1 && to === 4 ? [] : [FRAME_US]);
  wire.nodes[0].submit(new Uint8Array(8).fill(5), 0);
  assert.deepEqual(wire.run().delivered, [[], ...Array(5).fill([5])]);
  assert.deepEqual(
    wire.aired.filter(({ from }) => from === 0).map(({ to }) => to),
    [BROADCAST, 4],
  );
});

test("a restarted neighbour is heard, and frames of its former life are not delivered again", () => {
  const wire = new Wire();
  wire.post(0, 1, [1, 2]);
  const old = wire.run().aired.filter(({ from }) => from === 0);
  wire.nodes[0] = wire.start(0, 1);
  wire.post(0, 1, [3]);
  wire.run();
  for (const frame of old) wire.arrive(frame);
  wire.post(0, 1, [4]);
  assert.deepEqual(wire.run().delivered[1], [1, 2, 3, 4]);
});

test("a frame that is cut short or from a stranger is refused, and the real one is still taken", () => {
  const wire = new Wire();
  wire.fate = () => [];
  wire.post(0, 1, [7]);
  const [frame] = wire.run(0).aired;
  for (const length of numbers(frame.bytes.length))
    assert.ok(!wire.arrive({ ...frame, bytes: frame.bytes.slice(0, length) }));
  assert.ok(!wire.arrive({ ...frame, from: 5 }));
  assert.equal(wire.nodes[1].nextDeadlineUs, Infinity);
  wire.arrive(frame);
  assert.deepEqual(wire.delivered[1], [7]);
});

test("mo's memory stays linear behind the link, where be's grows with nodes times neighbours", () => {
  const stateBytes = (protocol, capacity, count, links = "lossy") =>
    createNode({ protocol, id: 0, capacity, neighbours: numbers(count, 1), links }).stateBytes;
  const perNeighbour = (protocol, capacity) =>
    (stateBytes(protocol, capacity, 80) - stateBytes(protocol, capacity, 16)) / 64;
  assert.equal(perNeighbour("mo", 4096), perNeighbour("mo", 128));
  assert.ok(perNeighbour("mo", 4096) < 32 && perNeighbour("be", 4096) > 512);
  assert.ok(stateBytes("mo", 4096, 16) - stateBytes("mo", 4096, 16, "lossless") < 1536);
});

for (const protocol of ["be", "mo"]) {
  test(`${protocol} gathers every value over several hops of a faulty radio`, () => {
    const faults = {
      until: "5s",
      duplicates: 0.2,
      delays: 0.2,
      refusals: 0.1,
      partitions: 2,
      lateJoiners: 2,
      counterWrap: 5,
    };
    const scenario = { protocol, topology: "grid:4x3", radio: "esp-now", loss: 0.3, crashes: 2, faults, runs: 3 };
    assert.equal(runClean(scenario).mean.coverage, 1);
  });
}

test("messages larger than the MTU arrive whole, from more senders than there are buffers", () => {
  const wire = new Wire({ ...LARGE, nodes: 6 });
  wire.fate = chaos(STORM);
  for (const node of wire.nodes) node.submit(valueOf(node.id), 0);
  assert.ok(wire.run().aired.every(({ bytes }) => bytes.length <= LARGE.mtu));
  for (const node of wire.nodes) for (const { id } of wire.nodes) assert.deepEqual(node.read(id).value, valueOf(id));
});

test("a sender that stalls in mid-message loses its buffer, and is told to send anew", () => evictsStalledSenders());

test("fragments take three buffers whatever the neighbours, and need the link", () => {
  const stateBytes = (capacity, mtu, links = "lossy") =>
    createNode({ ...LARGE, id: 0, capacity, mtu, links, options: { linkFrames: 1 } }).stateBytes;
  // The outbox is the same size at these two MTUs but for 4 bytes, and only the smaller needs fragments.
  const buffers = (capacity) => stateBytes(capacity, 212) - stateBytes(capacity, 213);
  assert.equal(buffers(100), buffers(4));
  assert.ok(buffers(4) > 3 * 200 && buffers(4) < 4 * 200);
  assert.throws(() => stateBytes(4, 200, "lossless"), { code: "MtuTooSmall" });
  assert.throws(() => stateBytes(4, 19), { code: "MtuTooSmall" });
});
