import { createNode } from "../../dist/host/index.js";

export const VALUE = new Uint8Array(8).fill(7);
export const STEP_US = 1000;

export const nodeOf = (protocol, id, capacity, { options, ...rest } = {}) =>
  createNode({ protocol, id, capacity, seed: 1 + id, mtu: 1000, options: { step: "1ms", ...options }, ...rest });

// Frames for networks of up to 32 nodes, where a set is one word.
const wordAt = (bytes, at) => Buffer.from(bytes).readUInt32LE(at);
const wordBytes = (word) => new Uint8Array(Uint32Array.of(word).buffer);
export const membersOf = (word) => Array.from({ length: 32 }, (_, id) => id).filter((id) => (word >>> id) & 1);
const setBytes = (ids) => wordBytes(ids.reduce((word, id) => word | (1 << id), 0));

/** For each rumor in a frame of ears, the nodes that it says have been sent it. */
export const informedIn = (bytes) =>
  new Map(membersOf(wordAt(bytes, 1)).map((origin, place) => [origin, membersOf(wordAt(bytes, 5 + 12 * place + 8))]));

export const firstLevelFrame = (origin) => Uint8Array.of(0x11, ...setBytes([origin]), ...VALUE);

/** A frame of cr-tears. Stages 1 to 3 elect an estimate, 4 to 6 a preference, and 7 to 9 a coin. */
export const votingFrame = ({ stage, ballot, zeros = [], ones = [], rumors }) =>
  Uint8Array.of(0x10, ...wordBytes(stage), ballot, ...[zeros, ones, rumors].flatMap((ids) => [...setBytes(ids)]));

const STANDING_BYTES = 13;
export const standingIn = (bytes, at = 1) => ({
  stage: wordAt(bytes, at),
  ballot: bytes[at + 4],
  zeros: wordAt(bytes, at + 5),
  ones: wordAt(bytes, at + 9),
});

/**
 * Section 7: the results of an election's calls to get-core share the votes of a majority. This checks the first, in which
 * nobody abstains. A node's state holds its standing just as its frames do, which is how the checker finds it.
 */
export function checkCore(world) {
  let at;
  let result;
  let core = -1;
  let results = 0;
  const standingOf = (node) => standingIn(world.stateOf(node), at);
  world.detour = (_from, to, frame) => {
    const [ours, theirs] = [standingOf(to), standingIn(world.instance.dataOf(frame))];
    const mayEnd = theirs.stage === 3 && ours.stage <= 3;
    result = mayEnd ? ours.zeros | ours.ones | theirs.zeros | theirs.ones : undefined;
    return false;
  };
  world.observe({
    send(from, _to, frame) {
      at ??= Buffer.from(world.stateOf(from)).indexOf(world.instance.dataOf(frame).slice(1, 1 + STANDING_BYTES));
    },
    deliver(_from, to) {
      if (result === undefined || standingOf(to).stage <= 3) return;
      core &= result;
      results++;
    },
    finish({ totals }) {
      totals.coreResults = results;
      if (2 * membersOf(core).length <= world.size)
        world.violate("core", `only ${membersOf(core)} are in every result`);
    },
  });
}

/** Scenarios that fail if the paper is followed to the letter. planted.slow.js shows that they do. */
export const SHORT_LIVES = {
  protocol: "sears",
  topology: "complete:32",
  options: { fanout: 3, lifetime: 3 },
  runs: 20,
};
/** Node 0 relays fast, but its frames to node 1 are lost, and it crashes before a retry gets through. */
export const CRASH_BEFORE_RETRY = {
  protocol: "ears",
  topology: "complete:3",
  radio: "esp-now",
  options: { countdown: 1, step: "200ms", linkFrames: 16 },
  faults: {
    events: [
      { crash: 0, at: "1s" },
      { cut: [0, 1], for: "1.1s" },
    ],
  },
  runs: 40,
};
export const hurryNodeZero = (world) => void (world.configs[0].options[0] = 2 * STEP_US);
