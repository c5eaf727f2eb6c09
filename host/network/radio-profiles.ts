// docs/radios.md gives the source of each figure.
import { type LoraModulation, type SharedRadio, symbolUs } from "./radio.js";

/** Vendor-specific action frames over 802.11b, with the long preamble. */
const ESP_NOW: SharedRadio = {
  kind: "shared",
  name: "esp-now",
  transceiver: "Wi-Fi",
  modulation: { rateBps: 1e6, preambleUs: 192 },
  payloadBytes: 250,
  overheadBytes: 43,
  carrierSense: "pause",
  guardUs: 50,
  slotUs: 20,
  minWindow: 32,
  maxWindow: 1024,
  blindUs: 20,
  ackBytes: 14,
  ackDelayUs: 10,
  retries: 6,
  dutyCycle: 1,
};

/** O-QPSK at 2.4 GHz with unslotted CSMA-CA, and the longest header that has no security fields. */
const IEEE_802_15_4: SharedRadio = {
  kind: "shared",
  name: "802.15.4",
  transceiver: "802.15.4",
  modulation: { rateBps: 250e3, preambleUs: 192 },
  payloadBytes: 102,
  overheadBytes: 25,
  carrierSense: "redraw",
  guardUs: 128 + 192,
  slotUs: 320,
  minWindow: 8,
  maxWindow: 32,
  blindUs: 192,
  ackBytes: 5,
  ackDelayUs: 192,
  retries: 3,
  dutyCycle: 1,
};

/** Raw LoRa in EU868, listening before it talks. A slot is one channel activity detection: about two symbols. */
export function loraRadio(modulation: LoraModulation): SharedRadio {
  const slotUs = 2 * symbolUs(modulation);
  return {
    kind: "shared",
    name: `lora-sf${modulation.spreadingFactor}`,
    transceiver: "LoRa",
    modulation,
    payloadBytes: 255,
    overheadBytes: 0,
    carrierSense: "pause",
    guardUs: slotUs,
    slotUs,
    minWindow: 32,
    maxWindow: 32,
    blindUs: slotUs,
    ackBytes: 0,
    ackDelayUs: slotUs / 2,
    retries: 0,
    dutyCycle: 0.01,
  };
}

const LORA = [7, 8, 9, 10, 11, 12].map((spreadingFactor) =>
  loraRadio({ spreadingFactor, bandwidthHz: 125e3, codingRate: 5, preambleSymbols: 8 }),
);

export const SHARED_RADIOS: readonly SharedRadio[] = [ESP_NOW, IEEE_802_15_4, ...LORA];
