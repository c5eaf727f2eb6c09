import { z } from "zod";
import { TIME, quantity } from "../../units.js";

const MAX_ROUNDS = 2 ** 32 - 1;

/** A number of rounds, or a time that `roundsIn` turns into one. */
const span = z.union(
  [z.int().min(1).max(MAX_ROUNDS), quantity(TIME, 1).transform((us) => ({ us }))],
  "expected a number of rounds from 1 up, or a time such as 2s",
);

/** Whole rounds, so that a deadline is never longer than the one asked for. */
export const roundsIn = (length: z.output<typeof span>, roundUs: number): number =>
  typeof length === "number" ? length : Math.min(Math.floor(length.us / roundUs), MAX_ROUNDS);

const rumors = z.strictObject({
  count: z.int().min(1).max(100_000).default(1).describe("Rumors that each source injects"),
  every: span.default(16).describe("Between a source's rumors: rounds, or a time"),
  deadline: span.default(64).describe("From injection to delivery: rounds, or a time"),
  sources: z.int().min(1).optional().describe("How many nodes inject, drawn for each run. Default: all"),
  destinations: z.int().min(1).optional().describe("How many nodes each rumor is for, drawn for each. Default: all"),
  staggered: z.boolean().default(false).describe("Each source starts at its own time, rather than all at once"),
});

/** The workload of protocols that deliver rumors by a deadline. `sim/problems/deadline.ts` runs it. */
export const deadlineFields = {
  rumors: rumors
    .optional()
    .describe("For rand-gossip and det-gossip. Default: one from each node to all, at the start"),
};

export type Rumors = z.output<typeof rumors>;

export const rumorsOf = (scenario: { rumors?: Rumors }): Rumors => scenario.rumors ?? rumors.parse({});
