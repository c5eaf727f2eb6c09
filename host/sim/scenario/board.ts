import { z } from "zod";
import { type Dimension, SIZE, duration, quantity } from "../../units.js";

export const FREQUENCY: Dimension = {
  example: "125kHz or 160MHz",
  units: { Hz: 1, kHz: 1e3, MHz: 1e6 },
  shown: ["Hz", "kHz", "MHz"],
  bare: true,
};
const CURRENT: Dimension = {
  example: "84mA",
  units: { nA: 1e-9, µA: 1e-6, μA: 1e-6, uA: 1e-6, mA: 1e-3, A: 1 },
  shown: ["nA", "µA", "mA", "A"],
  bare: false,
};
const VOLTAGE: Dimension = { example: "3.3V", units: { mV: 1e-3, V: 1 }, shown: ["mV", "V"], bare: false };
/** In coulombs. */
const CHARGE: Dimension = {
  example: "2000mAh",
  units: { µAh: 3.6e-3, μAh: 3.6e-3, uAh: 3.6e-3, mAh: 3.6, Ah: 3600 },
  shown: ["µAh", "mAh", "Ah"],
  bare: false,
};

const current = quantity(CURRENT, 1e-9, 100);

const customBoard = z
  .strictObject({
    base: z.string().describe("The built-in board that gives every other field its default"),
    voltage: quantity(VOLTAGE, 0.1, 100),
    transmit: current,
    listen: current,
    compute: current.describe("With the processor running and the radio off"),
    sleep: current,
    clock: quantity(FREQUENCY, 1e3, 1e10).describe("The processor's, at one instruction a cycle"),
    wake: duration.describe("From sleep until the receiver works"),
    ram: quantity(SIZE, 1),
  })
  .partial();

export type CustomBoard = z.output<typeof customBoard>;

/** The scenario fields that say what powers a node. `sim/energy/supply.ts` resolves them. */
export const boardFields = {
  board: z
    .union([z.string(), customBoard])
    .optional()
    .describe("esp32, esp32-c3, esp32-c6, esp32-s3, nrf52840, sx1262, or a profile of your own. Default: by the radio"),
  runtime: z.enum(["wamr", "wasm3"]).default("wamr").describe("The board's Wasm runtime, for RAM, energy and firmware"),
  battery: quantity(CHARGE, 3.6e-6, 3.6e9)
    .optional()
    .describe("A node crashes once it has used this charge. Without it, life is given for 2000mAh and none runs out"),
};
