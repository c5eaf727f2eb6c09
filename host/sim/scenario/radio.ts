import { z } from "zod";
import { RATE, probability, quantity } from "../../units.js";

/** The scenario fields that describe the hardware. `sim/hardware.ts` resolves them. */
export const radioFields = {
  radio: z.string().default("paper").describe("The radio model"),
  rate: quantity(RATE, 1).optional().describe("Data rate, such as 1Mbps"),
  loss: probability.optional().describe("The share of frames that each link loses"),
  mtu: z.int().min(1).optional().describe("The largest frame, if smaller than the radio's"),
};
