/** The radio of the gossip paper's experiment: each direction of each link is its own lossless queue. */
export interface PaperRadio {
  kind: "paper";
  name: "paper";
  rateBps: number;
}

/** A fixed preamble, then bits at a fixed rate. */
export interface PlainModulation {
  rateBps: number;
  preambleUs: number;
}

/** With an explicit header and a CRC. */
export interface LoraModulation {
  spreadingFactor: number;
  bandwidthHz: number;
  /** 5 to 8, for the rates 4/5 to 4/8. */
  codingRate: number;
  preambleSymbols: number;
}

export type Transceiver = "Wi-Fi" | "802.15.4" | "LoRa";

/** A half-duplex radio on one channel, which every node in range shares. */
export interface SharedRadio {
  kind: "shared";
  name: string;
  /** The part of a board that it needs. */
  transceiver: Transceiver;
  modulation: PlainModulation | LoraModulation;
  /** The most that one packet carries for its user. */
  payloadBytes: number;
  /** The radio's own header and checksum. */
  overheadBytes: number;
  /**
   * What a busy channel does to a backoff. `pause` stops the count until the channel is free, as in 802.11. `redraw`
   * doubles the window and starts again, and drops the frame at the fifth refusal, as in 802.15.4. `none` is ALOHA.
   */
  carrierSense: "pause" | "redraw" | "none";
  /** A backoff is `guardUs` and then a whole number of slots, drawn below the window. */
  guardUs: number;
  slotUs: number;
  minWindow: number;
  maxWindow: number;
  /** A packet that began less than this long ago goes unnoticed by a node that is about to send. */
  blindUs: number;
  /** The whole acknowledgement of a unicast. 0 if the radio has none. */
  ackBytes: number;
  ackDelayUs: number;
  /** Further attempts at a unicast that is not acknowledged. */
  retries: number;
  /** The share of time that a node may transmit. It stays off the air after each packet to keep to it. */
  dutyCycle: number;
}

export type Radio = PaperRadio | SharedRadio;

export const symbolUs = ({ spreadingFactor, bandwidthHz }: LoraModulation): number =>
  (2 ** spreadingFactor * 1e6) / bandwidthHz;

/** Symbols this long or longer need LoRa's low data rate optimisation, which costs two bits of each. */
const LOW_RATE_SYMBOL_US = 16_384;

/** How long a packet of `bytes`, the radio's overhead included, is on air. */
export function airtimeUs({ modulation }: SharedRadio, bytes: number): number {
  if ("rateBps" in modulation) return modulation.preambleUs + (8e6 * bytes) / modulation.rateBps;
  const { spreadingFactor, codingRate, preambleSymbols } = modulation;
  const eachUs = symbolUs(modulation);
  const bitsPerBlock = 4 * (spreadingFactor - (eachUs >= LOW_RATE_SYMBOL_US ? 2 : 0));
  const blocks = Math.max(0, Math.ceil((8 * bytes - 4 * spreadingFactor + 28 + 16) / bitsPerBlock));
  return (preambleSymbols + 4.25 + 8 + blocks * codingRate) * eachUs;
}
