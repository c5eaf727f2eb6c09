// Georgiou, Gilbert, Guerraoui and Kowalski, "Asynchronous Gossip".
import assert from "node:assert/strict";
import { test } from "node:test";
import { BROADCAST } from "../../dist/host/index.js";
import { crashSenders, drain } from "../lockstep/support.js";
import { propertiesOf, run, runClean } from "../support/run.js";
import {
  CRASH_BEFORE_RETRY,
  SHORT_LIVES,
  STEP_US,
  VALUE,
  checkCore,
  firstLevelFrame,
  hurryNodeZero,
  informedIn,
  membersOf,
  nodeOf,
  standingIn,
  votingFrame,
} from "./support.js";

const GOSSIP = ["all-to-all", "ears", "sears", "tears"];
const CONSENSUS = ["cr-ears", "cr-sears", "cr-tears"];
const BLANK = 2;

for (const protocol of [...GOSSIP, ...CONSENSUS]) {
  test(`${protocol} runs with its defaults on complete:16 with two crashes, on paper and on ESP-NOW`, () => {
    const scenario = { protocol, topology: "complete:16", crashes: 2 };
    assert.equal(runClean({ ...scenario, runs: 3 }).mean.coverage, 1);
    assert.equal(runClean({ ...scenario, radio: "esp-now", runs: 1 }).mean.coverage, 1);
  });

  test(`${protocol} holds with as many crashes as it tolerates, and with messages cut at the MTU`, () => {
    for (const nodes of [1, 2, 3, 8]) {
      const faultBound = protocol.match(/^cr-|tears/) ? Math.ceil(nodes / 2) - 1 : nodes - 1;
      runClean(
        { protocol, topology: `complete:${nodes}`, faultBound, mtu: 32, runs: 4 },
        { attach: crashSenders(0.1) },
      );
    }
  });

  test(`${protocol} holds when any message may overtake any other`, () => {
    runClean({ protocol, topology: "complete:5", adversary: "random", crashes: 2, runs: 8 });
  });
}

test("section 4.1: each pair in an informed-list stands for a real send", () => {
  let pairs = 0;
  const attach = (world) => {
    const sent = world.configs.map(({ id }) => new Set([id]));
    const send = (_from, to, frame) => {
      for (const [origin, informed] of informedIn(world.instance.dataOf(frame))) {
        sent[origin].add(to);
        assert.ok(informed.every((node) => sent[origin].has(node)));
        pairs += informed.length;
      }
    };
    world.observe({ send });
  };
  runClean({ protocol: "ears", topology: "complete:10", crashes: 3, mtu: 50, runs: 2 }, { attach });
  assert.ok(pairs > 1000);
});

test("a node of ears that hears nothing tells every other, never itself, and then takes no more steps", () => {
  const node = nodeOf("ears", 2, 4, { options: { countdown: 3 } });
  node.submit(VALUE, 0);
  const targets = drain(node, 0);
  for (let step = 1; node.nextDeadlineUs < Infinity; step++) targets.push(...drain(node, step * STEP_US));
  assert.deepEqual([...new Set(targets.map(({ to }) => to))].sort(), [0, 1, 3]);
  assert.equal(new Set(targets.slice(0, -2).map(({ to }) => to)).size, 3);
  assert.equal(new Set(targets.slice(0, -3).map(({ to }) => to)).size, 2);
});

test("sears does not record a send of a rumor that its receiver would drop as expired", () =>
  void runClean(SHORT_LIVES));

test("behind the link, a send that a crash cuts off does not count as delivered", () =>
  void runClean(CRASH_BEFORE_RETRY, { attach: hurryNodeZero }));

test("behind the link, ears picks among those that lag", () => {
  const node = nodeOf("ears", 0, 16, { links: "lossy", options: { linkFrames: 16 } });
  node.submit(VALUE, 0);
  const frames = Array.from({ length: 16 }, (_, step) => drain(node, (step + 1) * STEP_US)).flat();
  assert.equal(new Set(frames.slice(0, 15).map(({ to }) => to)).size, 15);
});

test("the defaults cost less than the paper's constants", () => {
  for (const protocol of GOSSIP.slice(1)) {
    const scenario = { protocol, topology: `complete:${protocol === "ears" ? 8 : 32}`, runs: 1 };
    assert.ok(
      runClean({ ...scenario, options: { paper: true } }).mean.packets > 1.5 * runClean(scenario).mean.packets,
      protocol,
    );
  }
});

/** It relays on the first-level arrivals numbered 6 to 9, and then on the 10th, 12th and so on. */
const relay = () => nodeOf("tears", 0, 16, { options: { fanout: 16, window: 2 } });

test("tears takes its first hop once, and relays only when an arrival meets a threshold", () => {
  const node = relay();
  node.submit(VALUE, 0);
  assert.deepEqual([drain(node, 0).length, node.nextDeadlineUs], [15, Infinity]);
  const relayedAt = membersOf(0xfffe).filter((origin) => {
    node.receive(origin, firstLevelFrame(origin), origin * STEP_US);
    return drain(node, origin * STEP_US).length > 0;
  });
  assert.deepEqual(relayedAt, [6, 7, 8, 9, 10, 12, 14]);
});

test("tears notices a threshold that several arrivals cross in one step", () => {
  const node = relay();
  for (let origin = 1; origin <= 11; origin++) node.receive(origin, firstLevelFrame(origin), 0);
  assert.deepEqual(
    drain(node, STEP_US).map(({ rumors }) => rumors),
    Array(15).fill(11),
  );
});

test("tears widens its hops when barely a majority may survive, and the checker sees it fail without", () => {
  const scenario = { protocol: "tears", topology: "complete:32", crashes: 15, crashWindow: "0s", runs: 25 };
  assert.equal(runClean(scenario).mean.majorityShare, 1);
  const narrow = run({ ...scenario, options: { fanout: 18 } });
  assert.deepEqual(propertiesOf(narrow), ["majority"]);
  assert.ok(narrow.mean.majorityShare < 1);
});

test("section 7: every result of get-core holds the votes of one majority", () => {
  for (const protocol of CONSENSUS) {
    const { mean } = runClean(
      { protocol, topology: "complete:7", adversary: "random", runs: 8 },
      { attach: checkCore },
    );
    assert.ok(mean.coreResults > 1, protocol);
  }
});

test("consensus takes one iteration on equal proposals, and about two on split ones at any size", () => {
  const iterations = (nodes, inputs) =>
    runClean({ protocol: "cr-sears", topology: `complete:${nodes}`, inputs, runs: 3 }).mean.rounds;
  assert.equal(iterations(8, "unanimous"), 1);
  for (const nodes of [8, 33]) assert.ok(iterations(nodes, "split") < 3);
});

/** Where node 0 of 5 stands after hearing these frames from node 1. */
function standingAfter(frames, seed = 1) {
  const node = nodeOf("cr-tears", 0, 5, { seed });
  for (const frame of frames) assert.ok(node.receive(1, votingFrame(frame), 0));
  return standingIn(drain(node, 0)[0].bytes);
}

test("line 21: a preference among abstentions is adopted whatever the coin, and only abstentions leave it to the coin", () => {
  const preferences = { stage: 6, ballot: BLANK, rumors: [1, 2] };
  const coins = { stage: 9, zeros: [1], ones: [2], rumors: [1, 2] };
  for (const [ones, estimate] of [
    [[2], 1],
    [[], 0],
  ]) {
    const { ballot } = standingAfter([{ ...preferences, ones }]);
    const next = standingAfter([{ ...coins, ballot }]);
    assert.deepEqual([next.stage, next.ballot], [10, estimate]);
  }
});

test("line 20: a node's coin is 0 about one time in n", () => {
  const seeds = Array.from({ length: 60 }, (_, seed) => seed);
  const zeros = seeds.filter((seed) => standingAfter([{ stage: 7, ballot: BLANK, rumors: [1] }], seed).zeros).length;
  assert.ok(zeros >= 6 && zeros <= 18, String(zeros));
});

test("one frame of fixed size brings a laggard up to any stage", () => {
  const standing = standingAfter([{ stage: 9001, ballot: 1, ones: [1], rumors: [1] }]);
  assert.deepEqual(standing, { stage: 9001, ballot: 1, zeros: 0, ones: 0b11 });
});

test("a node that hears of the decision takes it, passes it on and halts", () => {
  const node = nodeOf("cr-tears", 0, 5);
  node.receive(1, votingFrame({ stage: 2 ** 32 - 1, ballot: 1, rumors: [1] }), 0);
  assert.deepEqual(
    [node.read(0).value[0], drain(node, 0).map(({ to }) => to), node.nextDeadlineUs],
    [1, [BROADCAST], Infinity],
  );
});

test("cr-tears ends even when its hops bring no majority", () => {
  runClean({ protocol: "cr-tears", topology: "complete:9", crashes: 4, options: { fanout: 1 }, runs: 3 });
});

test("a frame that is cut short, names no node or holds no vote is refused", () => {
  const frame = { stage: 1, ballot: 1, ones: [1], rumors: [1] };
  const node = nodeOf("cr-tears", 0, 5);
  const flaws = [{ stage: 0 }, { stage: 2 ** 31 }, { ballot: BLANK }, { ones: [5] }, { rumors: [5] }];
  for (const flaw of flaws) assert.ok(!node.receive(1, votingFrame({ ...frame, ...flaw }), 0));
  assert.ok(!node.receive(1, votingFrame(frame).slice(0, -1), 0) && !node.receive(5, votingFrame(frame), 0));
  assert.equal(node.nextDeadlineUs, Infinity);
});

const frozen = { adversary: "freeze-and-isolate", topology: "complete:36", faultBound: 34, runs: 1 };

test("Theorem 3.1: a protocol that is still busy after f steps has its frozen nodes crashed", () => {
  const { mean } = runClean({ ...frozen, protocol: "ears", faultBound: 10 });
  assert.deepEqual([mean.adversaryCrashes, mean.withheldPackets], [5, 0]);
});

test("Theorem 3.1, case 1: promiscuous nodes talk unheard, and nobody crashes", () => {
  const { mean } = runClean({ ...frozen, protocol: "all-to-all" });
  assert.deepEqual([mean.adversaryCrashes, mean.withheldPackets], [0, 17 * 35]);
});

test("Theorem 3.1, case 2: of nodes that send little two are spared, and whoever they call is crashed", () => {
  const slowFrozen = (world) => {
    for (const { id, options } of world.configs) options[0] = world.medium.ready(id) ? 100 : 1e6;
  };
  const { mean } = runClean(
    { ...frozen, protocol: "ears", options: { countdown: 2 }, runs: 3 },
    { attach: slowFrozen },
  );
  assert.equal(mean.withheldPackets, 0);
  assert.ok(mean.adversaryCrashes > 15 && mean.adversaryCrashes <= 17, String(mean.adversaryCrashes));
});

test("freeze-and-isolate is refused where it breaks an assumption", () => {
  const refuses = (fields, message) => assert.throws(() => run({ ...frozen, ...fields }), { message });
  refuses({ protocol: "rand-gossip" }, /^adversary: rand-gossip assumes bounded delays/);
  refuses({ protocol: "ears", radio: "esp-now" }, /paper radio only/);
  refuses({ protocol: "mo", topology: "ring:36" }, /may cut apart/);
});
