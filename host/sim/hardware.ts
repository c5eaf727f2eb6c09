import type { Radio } from "../network/radio.js";
import type { Protocol } from "../runtime/protocol.js";
import { FieldError } from "./scenario/parse.js";
import type { Scenario } from "./scenario/schema.js";

/** The radio, and what follows from it for a module. */
export interface Hardware {
  radio: Radio;
  /** The largest frame that a module may build. */
  mtu: number;
  /** How often the radio can send a full frame. */
  frameUs: number;
}

export const linksOf = (scenario: Scenario): "lossless" | "lossy" =>
  scenario.radio === "paper" ? "lossless" : "lossy";

export function resolveHardware(scenario: Scenario, protocol: Protocol, capacity: number): Hardware {
  if (scenario.radio !== "paper") throw new FieldError(["radio"], `unknown radio "${scenario.radio}"`);
  if (scenario.loss) throw new FieldError(["loss"], "the paper radio is lossless");
  const rateBps = scenario.rate ?? 1e6;
  const { valueBytes } = scenario;
  // The paper radio has no MTU, so any message is one frame.
  const mtu = scenario.mtu ?? protocol.largestMessageBytes?.(capacity, valueBytes) ?? 64 + capacity * (valueBytes + 8);
  return { radio: { kind: "paper", name: "paper", rateBps }, mtu, frameUs: Math.ceil((8e6 * mtu) / rateBps) };
}
