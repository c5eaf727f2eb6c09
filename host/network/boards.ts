// Chip figures: a whole board draws more. docs/radios.md gives the source of each.
import type { Transceiver } from "./radio.js";

export interface RadioCurrents {
  transmitA: number;
  listenA: number;
}

export interface Processor {
  voltageV: number;
  /** With the processor running and the radio off. */
  computeA: number;
  /** In the deepest sleep that keeps RAM, and with it the node's state. */
  sleepA: number;
  /** One instruction is taken to need one cycle. */
  clockHz: number;
  /** From sleep until the receiver works, charged as listening. An allowance, not a datasheet figure. */
  wakeUs: number;
  ramBytes: number;
}

export interface BoardProfile extends Processor {
  name: string;
  /** The first one stands in for the paper radio. */
  transceivers: Partial<Record<Transceiver, RadioCurrents>>;
}

const KIB = 1024;
const ESPRESSIF = { voltageV: 3.3, wakeUs: 2000 };
const NRF52840: Processor = {
  voltageV: 3,
  computeA: 3.3e-3,
  sleepA: 3.16e-6,
  clockHz: 64e6,
  wakeUs: 500,
  ramBytes: 256 * KIB,
};

/** A radio's default board is the first that has its transceiver. */
export const BOARDS: readonly BoardProfile[] = [
  {
    name: "esp32-c3",
    ...ESPRESSIF,
    transceivers: { "Wi-Fi": { transmitA: 0.335, listenA: 0.084 } },
    computeA: 0.02,
    sleepA: 130e-6,
    clockHz: 160e6,
    ramBytes: 400 * KIB,
  },
  {
    name: "esp32",
    ...ESPRESSIF,
    transceivers: { "Wi-Fi": { transmitA: 0.24, listenA: 0.1 } },
    computeA: 0.068,
    sleepA: 800e-6,
    clockHz: 240e6,
    ramBytes: 520 * KIB,
  },
  {
    name: "esp32-s3",
    ...ESPRESSIF,
    transceivers: { "Wi-Fi": { transmitA: 0.355, listenA: 0.095 } },
    computeA: 0.04,
    sleepA: 240e-6,
    clockHz: 160e6,
    ramBytes: 512 * KIB,
  },
  { name: "nrf52840", ...NRF52840, transceivers: { "802.15.4": { transmitA: 6.4e-3, listenA: 6.26e-3 } } },
  {
    name: "esp32-c6",
    ...ESPRESSIF,
    transceivers: { "Wi-Fi": { transmitA: 0.354, listenA: 0.078 }, "802.15.4": { transmitA: 0.119, listenA: 0.074 } },
    computeA: 0.027,
    sleepA: 180e-6,
    clockHz: 160e6,
    ramBytes: 512 * KIB,
  },
  // The SX1262 is only a radio. Here an nRF52840 drives it.
  {
    name: "sx1262",
    ...NRF52840,
    transceivers: { LoRa: { transmitA: 0.118, listenA: 4.6e-3 } },
    voltageV: 3.3,
    sleepA: NRF52840.sleepA + 0.6e-6,
  },
];
