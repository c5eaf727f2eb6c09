import { suggest } from "../errors.js";
import { SHARED_RADIOS, loraRadio } from "../network/radio-profiles.js";
import type { Radio, SharedRadio } from "../network/radio.js";
import { FieldError, type FieldPath } from "./scenario/parse.js";
import type { CustomRadio } from "./scenario/radio.js";
import type { Scenario } from "./scenario/schema.js";

const PAPER_RATE_BPS = 1e6;
const PLAIN_FIELDS = ["rate", "preamble"] as const;
const LORA_FIELDS = ["spreadingFactor", "bandwidth", "codingRate", "preambleSymbols"] as const;

/** The scenario's radio: a built-in one, or one of those with the user's fields laid over it. */
export function resolveRadio({ radio, rate }: Scenario): Radio {
  if (radio === "paper") return { kind: "paper", name: "paper", rateBps: rate ?? PAPER_RATE_BPS };
  const shared = typeof radio === "string" ? findRadio(radio, ["radio"], ["paper"]) : customise(radio);
  if (rate === undefined) return shared;
  if (!("rateBps" in shared.modulation)) {
    throw new FieldError(["rate"], "LoRa's rate follows from its spreading factor: choose lora-sf7 to lora-sf12");
  }
  return { ...shared, modulation: { ...shared.modulation, rateBps: rate } };
}

function findRadio(name: string, field: FieldPath, otherNames: string[] = []): SharedRadio {
  const radio = SHARED_RADIOS.find((row) => row.name === name);
  if (radio) return radio;
  const names = [...otherNames, ...SHARED_RADIOS.map((row) => row.name)];
  throw new FieldError(field, `unknown radio "${name}". ${suggest(name, names)}`);
}

function customise(custom: CustomRadio): SharedRadio {
  const base = remodulate(findRadio(custom.base ?? "esp-now", ["radio", "base"]), custom);
  const minWindow = custom.minWindow ?? Math.min(base.minWindow, custom.maxWindow ?? Infinity);
  const maxWindow = custom.maxWindow ?? Math.max(base.maxWindow, minWindow);
  if (maxWindow < minWindow) throw new FieldError(["radio", "maxWindow"], `is less than minWindow, ${minWindow}`);
  const ackBytes = custom.ack ?? base.ackBytes;
  if (custom.retries && ackBytes === 0) throw new FieldError(["radio", "retries"], "needs acknowledgements: set ack");
  return {
    ...base,
    name: custom.name ?? `custom ${base.name}`,
    payloadBytes: custom.payload ?? base.payloadBytes,
    overheadBytes: custom.overhead ?? base.overheadBytes,
    carrierSense: custom.carrierSense ?? base.carrierSense,
    guardUs: custom.guard ?? base.guardUs,
    slotUs: custom.slot ?? base.slotUs,
    minWindow,
    maxWindow,
    blindUs: custom.blind ?? base.blindUs,
    ackBytes,
    ackDelayUs: custom.ackDelay ?? base.ackDelayUs,
    retries: custom.retries ?? base.retries,
    dutyCycle: custom.dutyCycle ?? base.dutyCycle,
  };
}

function remodulate(base: SharedRadio, custom: CustomRadio): SharedRadio {
  const { modulation } = base;
  const isPlain = "rateBps" in modulation;
  const foreign = (isPlain ? LORA_FIELDS : PLAIN_FIELDS).find((field) => custom[field] !== undefined);
  if (foreign) throw new FieldError(["radio", foreign], `does not apply to a radio whose base is ${base.name}`);
  if (isPlain) {
    const { rate: rateBps = modulation.rateBps, preamble: preambleUs = modulation.preambleUs } = custom;
    return { ...base, modulation: { rateBps, preambleUs } };
  }
  return loraRadio({
    spreadingFactor: custom.spreadingFactor ?? modulation.spreadingFactor,
    bandwidthHz: custom.bandwidth ?? modulation.bandwidthHz,
    codingRate: custom.codingRate ?? modulation.codingRate,
    preambleSymbols: custom.preambleSymbols ?? modulation.preambleSymbols,
  });
}
