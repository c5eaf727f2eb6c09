import assert from "node:assert/strict";
import { test } from "node:test";
import { plant } from "../support/plant.js";
import { propertiesOf, run } from "../support/run.js";
import { crossesTheWrap, deliversOnceInOrder, evictsStalledSenders } from "./cases.js";

const broken = async (id, file, replace, by) => ({
  moduleBytes: await plant({ id, linked: true, file: `assembly/link/${file}.ts`, replace, by }),
});

test("a link that compares sequence numbers as they stand fails at the wrap, and only there", async () => {
  const settings = await broken(
    "rand-gossip",
    "peer",
    "return later - earlier <",
    "return later >= earlier && later - earlier <",
  );
  deliversOnceInOrder({ duplicates: 0.5 }, settings);
  assert.throws(() => crossesTheWrap(settings), assert.AssertionError);
});

test("a link that never gives up is caught by the quiescence checker", async () => {
  const settings = await broken("mo", "link", "peer.silence >= this.maxTries", "false");
  const scenario = {
    protocol: "mo",
    topology: "ring:4",
    radio: "esp-now",
    crashes: 1,
    limits: { steps: 5000 },
    runs: 3,
  };
  assert.deepEqual(propertiesOf(run(scenario, settings)), ["quiescence"]);
});

test("a link that drops frames and does not say so is caught by the gossip checker", async () => {
  const settings = await broken("mo", "linked", "if (lostFrames) inner.forgetPeer(id);", "");
  const faults = { events: [{ partition: [0], for: "5s" }] };
  const scenario = { protocol: "mo", topology: "line:3", radio: "esp-now", faults, runs: 3 };
  assert.deepEqual(propertiesOf(run(scenario)), []);
  assert.deepEqual(propertiesOf(run(scenario, settings)), ["uniform agreement"]);
});

test("a fragmenter that evicts a sender and does not say so loses its message", async () => {
  const settings = await broken("all-to-all", "fragmenter", "if (buffer.isInUse) link.lapse", "if (false) link.lapse");
  assert.throws(() => evictsStalledSenders(settings), { actual: undefined });
});
