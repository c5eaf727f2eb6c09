import { z } from "zod";
import { LIMITS } from "../../runtime/abi.js";
import { TIME, duration, quantity } from "../../units.js";
import { faultFields } from "./faults.js";
import { workloadFields } from "./workload.js";
import { agreementFields } from "./agreement.js";
import { budgetSchema } from "./budget.js";
import { deadlineFields } from "./deadline.js";
import { networkFields } from "./network.js";
import { radioFields } from "./radio.js";

const MAX_RUNS = 10_000_000;

const limits = z.strictObject({
  time: quantity(TIME, 1).prefault("1y").describe("Simulated time after which an unsettled run is a violation"),
  steps: z.int().min(1).default(20_000_000).describe("Polls after which an unsettled run is a violation"),
});

export const scenarioSchema = z.strictObject({
  $schema: z.string().optional(),
  schema: z.literal(1, "this hushmesh reads scenarios of schema 1").default(1).describe("The format's version"),
  name: z.string().max(200).optional().describe("A title for tables and reports"),
  protocol: z.string().default("mo").describe("An id from `hushmesh protocols`"),
  tau: duration.optional().describe("Least time between two SPREADs, for protocols that have a τ"),
  options: z
    .record(z.string(), z.union([z.string(), z.number(), z.boolean()]))
    .default({})
    .describe("The protocol's own options, as `hushmesh protocols` lists them"),
  capacity: z.int().min(1).max(LIMITS.capacity).optional().describe("Ids that nodes have room for. Default: the nodes"),
  neighbours: z.int().min(1).max(LIMITS.slots).optional().describe("Room in each node's neighbour table"),
  valueBytes: z.int().min(1).max(LIMITS.valueBytes).default(8).describe("The size of a node's value"),
  faultBound: z.int().min(0).optional().describe("Crashes that the protocol is set to tolerate"),
  ...networkFields,
  ...radioFields,
  crashes: z.int().min(0).default(0).describe("Nodes that crash for good, chosen to leave the rest connected"),
  crashWindow: duration.optional().describe("Crashes fall at uniform times from the start up to this"),
  ...deadlineFields,
  ...agreementFields,
  ...workloadFields,
  ...faultFields,
  adversary: z.string().optional().describe("A hostile scheduler or crasher, by name"),
  duration: quantity(TIME, 1).optional().describe("Simulate this long, rather than until the mesh is silent"),
  limits: limits.prefault({}),
  budget: budgetSchema.optional(),
  force: z.boolean().default(false).describe("Run outside the protocol's assumptions, to see it fail"),
  runs: z.int().min(1).max(MAX_RUNS).default(100).describe("Run i uses the seed `seed + i`"),
  seed: z
    .int()
    .min(0)
    .max(2 ** 48)
    .default(1),
});

/** A scenario as users write it, with human units. */
export type ScenarioInput = z.input<typeof scenarioSchema>;
/** A checked scenario, with defaults filled in and quantities in base units: µs, bits a second, bytes. */
export type Scenario = z.output<typeof scenarioSchema>;
