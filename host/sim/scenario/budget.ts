import { z } from "zod";
import { ENERGY, SIZE, TIME, probability, quantity } from "../../units.js";

const size = quantity(SIZE, 1).optional();
const time = quantity(TIME, 1, 2 ** 53).optional();

/** The limits that `hushmesh budget` checks. Other commands ignore them. */
export const budgetSchema = z.strictObject({
  state: size.describe("The largest node's state"),
  module: size.describe("The Wasm module"),
  ram: size.describe("Runtime, stack and linear memory under the scenario's `runtime`"),
  batteryLife: time.describe("The least life of the worst node"),
  energy: quantity(ENERGY).optional().describe("What all nodes use in a run"),
  convergence: time.describe("How long a value may take to reach every node, or the nodes to decide"),
  airtime: time.describe("What all nodes send in a run"),
  dutyCycle: probability.optional().describe("The share of time that the busiest node transmits"),
  coverage: probability.optional().describe("The least share of values that must arrive"),
  over: z.enum(["worst", "mean"]).default("worst").describe("Whether the worst run or the mean must keep the limits"),
});
