import { z } from "zod";

/** The scenario fields that say who hears whom. `study/load-topology.ts` resolves them. */
export const networkFields = {
  topology: z.string().describe("A file, or a generator such as grid:5x4"),
  range: z.number().positive().optional().describe("Metres within which two positions are linked"),
  topologySeed: z.int().min(0).default(1).describe("Picks the generated network. Every run uses the same one"),
};
