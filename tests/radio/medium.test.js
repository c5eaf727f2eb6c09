import assert from "node:assert/strict";
import { test } from "node:test";
import { BROADCAST } from "../../dist/host/runtime/abi.js";
import { air, within } from "./air.js";

test("a broadcast is one packet, heard by every neighbour and by no one else", () => {
  const { send, finish, packets, arrivals } = air({ topology: "line:4" });
  send(1, BROADCAST);
  finish();
  assert.equal(packets.length, 1);
  assert.deepEqual(
    arrivals.map(({ to, atUs }) => [to, atUs - packets[0].atUs]),
    [0, 2].map((node) => [node, packets[0].airtimeUs]),
  );
});

test("a packet's size is the frame, the envelope, any tag and the radio's overhead", () => {
  for (const [scenario, frameBytes, bytes, airtimeUs] of [
    [{}, 245, 293, 2536],
    [{ authenticated: true }, 10, 66, 720],
    [{ rate: "2Mbps" }, 245, 293, 1364],
    [{ radio: "802.15.4" }, 97, 127, 4256],
    [{ radio: "lora-sf7" }, 33, 38, 82_176],
    [{ radio: "lora-sf9" }, 33, 38, 267_264],
    [{ radio: "lora-sf12" }, 33, 38, 1_974_272],
  ]) {
    const { send, finish, packets } = air({ topology: "line:2", ...scenario });
    send(0, BROADCAST, { bytes: frameBytes });
    finish();
    assert.deepEqual([packets[0].bytes, packets[0].airtimeUs], [bytes, airtimeUs], JSON.stringify(scenario));
  }
});

test("a unicast reaches only its destination, whose acknowledgement counts as a packet", () => {
  const { world, send, finish, packets, arrivals } = air({ topology: "complete:3" });
  send(0, 2);
  finish();
  assert.deepEqual(
    arrivals.map(({ to }) => to),
    [2],
  );
  assert.deepEqual(packets[1], { node: 2, bytes: 14, airtimeUs: 304, atUs: arrivals[0].atUs + 10 });
  assert.deepEqual([...world.traffic.packets], [1, 0, 1]);
});

test("a unicast to a dead node is tried as often as the radio allows, and then dropped", () => {
  for (const [radio, attempts] of [
    ["esp-now", 7],
    ["802.15.4", 4],
    ["lora-sf7", 1],
  ]) {
    const { world, send, finish, packets } = air({ topology: "line:2", radio });
    world.crash(1);
    send(0, 1);
    assert.equal(finish().radioRetries, attempts - 1);
    assert.equal(packets.length, attempts);
  }
});

test("lost acknowledgements cause retries, but the module gets the frame once", () => {
  const { send, finish, packets, arrivals } = air({ topology: { nodes: 2, links: [[0, 1]], oneWay: [[1, 0, 1e-9]] } });
  send(0, 1);
  assert.equal(finish().radioDrops, 1);
  assert.deepEqual([packets.length, arrivals.length], [14, 1]);
});

test("hidden terminals collide, where nodes that hear each other take turns", () => {
  for (const radio of ["esp-now", "802.15.4"]) {
    const heardOn = (topology) => {
      const { send, finish, arrivals } = air({ topology, radio });
      for (let round = 0; round < 200; round++) {
        for (const from of [0, 2]) send(from, BROADCAST, { bytes: 90, atUs: round * 1e5 });
      }
      const { collisions } = finish();
      return { heard: arrivals.filter(({ to }) => to === 1).length, collisions };
    };
    assert.deepEqual(heardOn("line:3"), { heard: 0, collisions: 400 });
    assert.ok(heardOn("complete:3").heard > 330, radio);
  }
});

test("saturated stations collide as often as Bianchi's model of 802.11 predicts", () => {
  // Bianchi, "Performance Analysis of the IEEE 802.11 Distributed Coordination Function", for W = 32 and m = 5.
  for (const senders of [5, 20]) {
    let p = 0.2;
    for (let step = 0; step < 500; step++) {
      const tau = (2 * (1 - 2 * p)) / ((1 - 2 * p) * 33 + 32 * p * (1 - (2 * p) ** 5));
      p += 0.1 * (1 - (1 - tau) ** (senders - 1) - p);
    }
    const { send, finish, packets, arrivals } = air({ topology: `complete:${senders + 1}` });
    for (let from = 1; from <= senders; from++) send(from, 0, { count: 6000 / senders });
    finish();
    const endUs = packets.at(-1).atUs * 0.7;
    const early = (events) => events.filter(({ atUs, node }) => atUs < endUs && node !== 0).length;
    const collided = 1 - early(arrivals) / early(packets);
    assert.ok(within(collided, p, 0.08), `${senders} senders: ${collided} against ${p}`);
  }
});

test("a radio hears nothing while it transmits", () => {
  const { send, finish, arrivals } = air({ topology: "line:2", radio: { carrierSense: "none" } });
  for (const from of [0, 1]) send(from, BROADCAST, { bytes: 200 });
  finish();
  assert.deepEqual(arrivals, []);
});

test("802.15.4 drops a frame that finds the channel busy five times", () => {
  const { send, finish, packets } = air({ topology: "line:2", radio: { base: "802.15.4", payload: 5000 } });
  send(0, BROADCAST, { bytes: 4000 });
  send(1, BROADCAST, { atUs: 5000 });
  assert.equal(finish().radioDrops, 1);
  assert.equal(packets.length, 1);
});

test("a receiver must be on for the whole packet", () => {
  const { world, send, finish, arrivals } = air({ topology: "complete:4" });
  world.listening[1] = 0;
  send(0, BROADCAST, { bytes: 245 });
  world.timers.at(1000, () => {
    world.setListening(1, 1);
    world.setListening(2, 0);
    world.setListening(2, 1);
  });
  finish();
  assert.deepEqual(
    arrivals.map(({ to }) => to),
    [3],
  );
});

test("a sender that crashes in mid-packet reaches no one", () => {
  const { world, send, finish, arrivals, packets } = air({ topology: "line:2" });
  send(0, BROADCAST, { bytes: 245 });
  world.timers.at(1000, () => world.crash(0));
  finish();
  assert.deepEqual([packets.length, arrivals.length], [1, 0]);
});

test("LoRa stays off the air for 99 times each packet's length", () => {
  const { world, send, finish, packets } = air({ topology: "line:2", radio: "lora-sf7" });
  send(0, BROADCAST, { bytes: 250, count: 20 });
  finish();
  assert.equal(world.plan.frameUs, 100 * packets[0].airtimeUs);
  for (let index = 1; index < 20; index++) {
    const gapUs = packets[index].atUs - packets[index - 1].atUs;
    assert.ok(gapUs >= world.plan.frameUs && within(gapUs, world.plan.frameUs, 0.01));
  }
});

/** For each of a stream of broadcasts, whether it arrived. */
function streamOver(scenario, from = 0) {
  const { send, finish, arrivals } = air({ topology: "line:2", ...scenario });
  const arrived = Array(8000).fill(false);
  arrived.forEach((_, index) => send(from, BROADCAST, { atUs: index * 5000 }));
  finish();
  for (const { atUs } of arrivals) arrived[Math.floor(atUs / 5000)] = true;
  return arrived;
}
const lossOf = (arrived) => arrived.filter((ok) => !ok).length / arrived.length;

test("each direction of a link has its own delivery, and the scenario's loss comes on top", () => {
  const scenario = { topology: { nodes: 2, links: [[0, 1]], oneWay: [[1, 0, 0.5]] }, loss: 0.2 };
  assert.ok(within(lossOf(streamOver(scenario, 0)), 0.2, 0.08));
  assert.ok(within(lossOf(streamOver(scenario, 1)), 0.6, 0.04));
});

test("bursts keep the share of frames lost, and lose them in runs", () => {
  const lossAfterLoss = (arrived) => lossOf(arrived.filter((_, index) => arrived[index - 1] === false));
  const bursty = streamOver({ loss: 0.3, lossBurst: "50ms" });
  assert.ok(within(lossOf(bursty), 0.3, 0.15));
  assert.ok(within(lossAfterLoss(bursty), 0.3 + 0.7 * Math.exp(-5 / (50 * 0.7)), 0.03));
  assert.ok(within(lossAfterLoss(streamOver({ loss: 0.3 })), 0.3, 0.1));
});

test("the scenario's loss ends when the faults do", () => {
  const arrived = streamOver({ loss: 1, faults: { until: "20s" } });
  assert.deepEqual([lossOf(arrived.slice(0, 4000)), lossOf(arrived.slice(4000))], [1, 0]);
});
