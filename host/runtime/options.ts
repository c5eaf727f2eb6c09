import { z } from "zod";
import { InputError, suggest } from "../errors.js";
import { TIME, quantity } from "../units.js";
import { OPTION_SLOTS } from "./config.js";
import type { Protocol, ProtocolOption } from "./protocol.js";

/** A protocol's options by name: durations such as "10ms", counts and flags. */
export type OptionValues = Record<string, string | number | boolean>;

// A slot of 0 means the default, so an explicit duration is at least 1 µs.
const READERS: Record<ProtocolOption["kind"], z.ZodType<number, unknown>> = {
  duration: quantity(TIME).transform((us) => Math.max(1, Math.round(us))),
  count: z.int().min(1).max(0xffff),
  flag: z.boolean().transform(Number),
};

/** Puts named options in their configuration slots. */
export function encodeOptions(protocol: Protocol, values: OptionValues): number[] {
  const slots = new Array<number>(OPTION_SLOTS).fill(0);
  for (const [name, value] of Object.entries(values)) {
    if (!Object.hasOwn(protocol.options, name)) {
      throw new InputError(`${protocol.id} has no option "${name}". ${suggest(name, Object.keys(protocol.options))}`);
    }
    const { slot, kind } = protocol.options[name];
    const parsed = READERS[kind].safeParse(value);
    if (!parsed.success) throw new InputError(`option ${name}: ${parsed.error.issues[0].message}`);
    slots[slot] = parsed.data;
  }
  return slots;
}
