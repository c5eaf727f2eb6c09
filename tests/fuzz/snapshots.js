// Damaged snapshots against the host's `restore`. Modules trust their state, so its checks are all that guards them.
import assert from "node:assert/strict";
import { crc32 } from "node:zlib";
import { nodeConfig } from "../../dist/host/create-node.js";
import { InputError } from "../../dist/host/errors.js";
import { Random } from "../../dist/host/random.js";
import { MeshNode } from "../../dist/host/runtime/node.js";
import { mutate } from "./mutate.js";

const TIME_AT = 16;
const LENGTH_AT = 24;
const STATE_AT = 28;

function busyNode({ protocol, bytes }, id) {
  const config = nodeConfig(protocol, { id, capacity: 5, seed: id, neighbours: [0, 1, 2, 3, 4].toSpliced(id, 1) });
  const node = new MeshNode(bytes, config, 0);
  node.submit(new Uint8Array(config.valueBytes), 0);
  return node;
}

/** A snapshot with a damaged header or length, and the checksum that suits it. Any time is a valid one, so that stays. */
function reseal(damaged, original) {
  if (damaged.length < STATE_AT + 4) return damaged;
  damaged.set(original.subarray(TIME_AT, LENGTH_AT), TIME_AT);
  if (damaged.length === original.length) damaged.set(original.subarray(STATE_AT), STATE_AT);
  damaged.writeUInt32LE(crc32(damaged.subarray(0, -4)), damaged.length - 4);
  return damaged;
}

/** Throws unless each of `count` damaged snapshots is refused as bad input, and leaves the node as it was. */
export function fuzzSnapshots(module, count, seed = 1) {
  const random = new Random(seed, "snapshots");
  const node = busyNode(module, 0);
  const older = node.snapshot();
  for (let polls = 0; polls < 3 && node.nextDeadlineUs < Infinity; polls++) node.poll(node.nextDeadlineUs);
  const original = node.snapshot();
  // Splicing with the older one is what a write cut short leaves.
  const others = [older, busyNode(module, 1).snapshot()];
  for (let done = 0; done < count;) {
    const damaged = mutate(original, random.pick(others), 2 * original.length, random);
    if (random.chance(0.3)) reseal(damaged, original);
    if (damaged.equals(original) || damaged.equals(older)) continue;
    assert.throws(() => node.restore(damaged, 0), InputError, `${module.name} took ${damaged.toString("hex")}`);
    done++;
  }
  assert.deepEqual(node.snapshot(), original);
}
