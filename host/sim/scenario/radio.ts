import { z } from "zod";
import { RATE, SHARE, SIZE, TIME, duration, probability, quantity } from "../../units.js";
import { FREQUENCY, boardFields } from "./board.js";

const wholeBytes = (min: number): z.ZodType<number, string | number> =>
  quantity(SIZE, min, 65_535).refine(Number.isInteger, "expected a whole number of bytes");
const slots = z.int().min(1).max(65_536);

const customRadio = z
  .strictObject({
    name: z.string().min(1).max(60),
    base: z.string().describe("The built-in radio that gives every other field its default. Default: esp-now"),
    rate: quantity(RATE, 1),
    preamble: duration,
    spreadingFactor: z.int().min(7).max(12),
    bandwidth: quantity(FREQUENCY, 7800, 500e3),
    codingRate: z.int().min(5).max(8).describe("5 to 8, for 4/5 to 4/8"),
    preambleSymbols: z.int().min(6).max(65_535),
    payload: wholeBytes(1).describe("The most that a packet carries"),
    overhead: wholeBytes(0).describe("The radio's own header and checksum"),
    carrierSense: z.enum(["pause", "redraw", "none"]).describe("As in 802.11, as in 802.15.4, or ALOHA"),
    guard: duration.describe("The fixed part of a backoff"),
    slot: quantity(TIME, 1),
    minWindow: slots,
    maxWindow: slots,
    blind: duration.describe("How long a new packet escapes carrier sense"),
    ack: wholeBytes(0).describe("The size of an acknowledgement, or 0 for none"),
    ackDelay: duration,
    retries: z.int().min(0).max(255),
    dutyCycle: quantity(SHARE, 1e-4, 1).describe("The share of time that a node may transmit"),
  })
  .partial();

export type CustomRadio = z.output<typeof customRadio>;

/** The scenario fields that describe the hardware. `sim/hardware.ts` resolves them. */
export const radioFields = {
  radio: z
    .union([z.string(), customRadio])
    .default("paper")
    .describe("paper, esp-now, 802.15.4, lora-sf7 to lora-sf12, or a profile of your own"),
  rate: quantity(RATE, 1).optional().describe("Data rate, such as 1Mbps"),
  loss: probability.optional().describe("The share of frames that each link loses"),
  lossBurst: quantity(TIME, 1).optional().describe("Links lose frames in outages of this mean length, not one by one"),
  mtu: z.int().min(1).optional().describe("The largest frame, if smaller than the radio's"),
  authenticated: z.boolean().default(false).describe("Frames carry a network key's 8-byte tag"),
  ...boardFields,
};
