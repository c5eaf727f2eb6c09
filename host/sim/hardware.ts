import { type PaperRadio, type Radio, type SharedRadio, airtimeUs } from "../network/radio.js";
import { ENVELOPE_BYTES, TAG_BYTES } from "../runtime/abi.js";
import type { Protocol } from "../runtime/protocol.js";
import { type Supply, resolveSupply } from "./energy/supply.js";
import { resolveRadio } from "./resolve-radio.js";
import { FieldError } from "./scenario/parse.js";
import type { Scenario } from "./scenario/schema.js";

/** A module's configuration holds the frame time in 32 bits. */
const MAX_FRAME_US = 2 ** 32 - 1;

interface Framing {
  /** The largest frame that a module may build. */
  mtu: number;
  /** How often the radio can send a full frame. */
  frameUs: number;
  /** What the host and the radio add to each of a module's frames. */
  wrapperBytes: number;
}

/** The radio, what follows from it for a module, and what powers it. */
export interface Hardware extends Framing, Supply {
  radio: Radio;
}

export const linksOf = (scenario: Scenario): "lossless" | "lossy" =>
  scenario.radio === "paper" ? "lossless" : "lossy";

export function resolveHardware(scenario: Scenario, protocol: Protocol, capacity: number): Hardware {
  const radio = resolveRadio(scenario);
  const framing =
    radio.kind === "paper" ? paperFraming(scenario, radio, protocol, capacity) : sharedFraming(scenario, radio);
  if (framing.frameUs > MAX_FRAME_US) {
    const field = scenario.rate === undefined ? "radio" : "rate";
    throw new FieldError([field], `too slow: a frame of ${framing.mtu} B must be able to leave every 71 minutes`);
  }
  return { radio, ...framing, ...resolveSupply(scenario, radio) };
}

function paperFraming(scenario: Scenario, radio: PaperRadio, protocol: Protocol, capacity: number): Framing {
  const instead = "Choose a real one, such as --radio esp-now";
  for (const field of ["loss", "lossBurst"] as const) {
    if (scenario[field]) throw new FieldError([field], `the paper radio is lossless. ${instead}`);
  }
  if (scenario.authenticated) throw new FieldError(["authenticated"], `the paper radio has no envelope. ${instead}`);
  const { valueBytes } = scenario;
  // The paper radio has no MTU, so any message is one frame.
  const mtu = scenario.mtu ?? protocol.largestMessageBytes?.(capacity, valueBytes) ?? 64 + capacity * (valueBytes + 8);
  return { mtu, frameUs: Math.ceil((8e6 * mtu) / radio.rateBps), wrapperBytes: 0 };
}

function sharedFraming(scenario: Scenario, radio: SharedRadio): Framing {
  const envelopeBytes = ENVELOPE_BYTES + (scenario.authenticated ? TAG_BYTES : 0);
  const room = radio.payloadBytes - envelopeBytes;
  if (room < 1) throw new FieldError(["radio", "payload"], `must be more than the envelope's ${envelopeBytes} B`);
  const mtu = scenario.mtu ?? room;
  if (mtu > room) throw new FieldError(["mtu"], `${radio.name} has room for ${room} B after the envelope, not ${mtu}`);
  const wrapperBytes = envelopeBytes + radio.overheadBytes;
  return { mtu, frameUs: Math.ceil(airtimeUs(radio, mtu + wrapperBytes) / radio.dutyCycle), wrapperBytes };
}
