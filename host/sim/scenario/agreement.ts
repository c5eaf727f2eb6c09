import { z } from "zod";

/** The scenario fields of agreement protocols. `sim/problems/proposals.ts` resolves them. */
export const agreementFields = {
  inputs: z
    .union([z.enum(["split", "unanimous", "random"]), z.array(z.int().min(0).nullable())], {
      error: "expected split, unanimous, random, or a list with a whole number or null for each node",
    })
    .optional()
    .describe("What nodes propose: split (default), unanimous, random, or a number for each node, null for nothing"),
  instances: z.int().min(1).max(10_000).optional().describe("Decisions to take one after another, with vote"),
};
