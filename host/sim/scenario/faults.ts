import { z } from "zod";
import { type Dimension, TIME, duration, probability, quantity } from "../../units.js";

const MAX_FAULTS = 10_000;
const MAX_DRIFT = 0.2;
const DRIFT: Dimension = { example: "40ppm", units: { ppm: 1e-6, "%": 0.01 }, shown: ["ppm", "%"], bare: false };

const node = z.union([z.string(), z.number()], "expected a node's label or id");
const count = z.int().min(0).max(MAX_FAULTS);
const drift = quantity(DRIFT, 0, MAX_DRIFT);
const storage = z
  .enum(["none", "persisted", "stale", "torn"])
  .describe("What a node restarts from: nothing, its last persist, an older snapshot, or a damaged one");

/** Each kind of event, and the keys that may go with it. */
export const EVENT_KEYS = {
  crash: ["at"],
  reboot: ["at", "for", "storage", "age"],
  join: ["at"],
  partition: ["at", "for"],
  cut: ["at", "for"],
  delay: ["at", "for", "by"],
  duplicate: ["at", "for", "by"],
  refuse: ["at", "for"],
  stall: ["at", "for"],
  clock: ["fast", "slow", "origin"],
  twin: ["of"],
} as const;

const event = z
  .strictObject({
    crash: node.describe("This node stops for good"),
    reboot: node.describe("This node stops, and starts again"),
    join: node.describe("This node is off until then"),
    partition: z.array(node).min(1).describe("These nodes and the rest cannot hear each other"),
    cut: z.tuple([node, node], "expected [from, to]").describe("The second node cannot hear the first"),
    delay: node.describe("This node's frames arrive late"),
    duplicate: node.describe("This node's frames arrive a second time"),
    refuse: node.describe("This node's radio refuses frames, which are lost"),
    stall: node.describe("This node's radio takes no frame: the last one's completion has not come"),
    clock: node.describe("This node's clock drifts, or starts at an origin"),
    twin: node.describe("This node is provisioned with another's id"),
    at: duration.describe("When it starts. Default: 0"),
    for: duration.describe("How long it lasts. Default: until the faults stop, or for a reboot no time"),
    by: duration.describe("How much later the frames arrive"),
    storage,
    age: duration.describe("How long before the reboot the stale or torn snapshot was taken"),
    fast: drift,
    slow: drift,
    origin: duration.describe("What the clock shows at the start"),
    of: node.describe("The node whose id it has"),
  })
  .partial();

const faults = z
  .strictObject({
    until: quantity(TIME, 1).describe("When all faults stop, `loss` included. Counted faults are drawn before it"),
    duplicates: probability.describe("The share of frames that arrive a second time"),
    delays: probability.describe("The share of frames that arrive late, and so out of order"),
    refusals: probability.describe("The share of frames that the radio refuses"),
    stalls: probability.describe("The share of frames whose completion never comes"),
    maxDelay: quantity(TIME, 1).describe("The longest delay, and the wait for a completion. Default: 100 frame times"),
    partitions: count.describe("Times that the network splits in two and heals"),
    oneWayLinks: count.describe("Times that a link works one way only, for a while"),
    lateJoiners: count,
    reboots: count,
    storage,
    twins: count.describe("Nodes that have another's id"),
    drift: drift.describe("Each clock runs fast or slow by up to this"),
    clockWrap: z.enum(["us", "ms"]).describe("Clocks start just short of 2³² of this unit"),
    counterWrap: z.int().min(1).max(0xffff).describe("Versions and sequence numbers wrap within this many steps"),
    events: z.array(event).max(MAX_FAULTS).describe("Faults at named nodes and times"),
  })
  .partial();

export type EventFields = z.output<typeof event>;
export type FaultFields = z.output<typeof faults>;

export const faultFields = { faults: faults.optional().describe("What goes wrong, beyond `loss` and `crashes`") };
