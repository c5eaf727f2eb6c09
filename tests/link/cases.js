// Runs that the link must pass, and that a link with a planted bug must not.
import assert from "node:assert/strict";
import { FRAME_US, Wire, chaos, isNumbered, numbers, sequenceOf } from "./wire.js";

export const STORM = { loss: 0.15, duplicates: 0.3, delayFrames: 30 };

/** Two nodes send each other 60 datagrams. */
export function deliversOnceInOrder(weather, settings) {
  const wire = new Wire(settings);
  wire.fate = chaos(weather);
  wire.post(0, 1, numbers(60));
  wire.post(1, 0, numbers(60, 100));
  assert.deepEqual(wire.run().delivered, [numbers(60, 100), numbers(60)]);
  return wire;
}

export function crossesTheWrap(settings) {
  const { aired } = deliversOnceInOrder(STORM, { wrapIn: 30, ...settings });
  const sequences = aired.filter(isNumbered).map(sequenceOf);
  assert.ok(sequences.includes(2 ** 32 - 1) && sequences.includes(0));
}

export function givesUpOnTheDead(tries, settings) {
  const wire = new Wire(settings);
  wire.fate = () => [];
  wire.post(0, 1, [1]);
  assert.deepEqual([wire.run().aired.length, wire.nodes[0].counter("giveUps")], [tries, 1]);
  return wire;
}

export const LARGE = { protocol: "all-to-all", valueBytes: 200, mtu: 60 };
export const valueOf = (id) => Uint8Array.from(numbers(LARGE.valueBytes, 7 * id));

/** Nodes 1 and 2 stall in mid-message, and so hold both of node 0's buffers when node 3 needs one. */
export function evictsStalledSenders(settings) {
  const wire = new Wire({ ...LARGE, nodes: 4, isStar: true, ...settings });
  wire.fate = ({ from }) => {
    if (from === 1 || from === 2) wire.stalled.add(from);
    return [FRAME_US];
  };
  for (const id of [1, 2, 3]) {
    wire.nodes[id].submit(valueOf(id), wire.nowUs);
    wire.run(wire.nowUs + 100 * FRAME_US);
  }
  assert.deepEqual([wire.stalled.size, wire.delivered[0]], [2, []]);
  wire.run(3000 * FRAME_US);
  assert.deepEqual(wire.delivered[0], [valueOf(3)[0]]);
  wire.fate = () => [FRAME_US];
  wire.stalled.clear();
  wire.run();
  for (const id of [1, 2, 3]) assert.deepEqual(wire.nodes[0].read(id)?.value, valueOf(id));
}
