import { InputError } from "../errors.js";

export const OPTION_SLOTS = 12;
const OPTIONS_AT = 32;
const NEIGHBOURS_AT = OPTIONS_AT + 8 * OPTION_SLOTS;

/** What a module is told at start. docs/module-interface.md describes each field. */
export interface NodeConfig {
  id: number;
  capacity: number;
  slots: number;
  neighbours: readonly number[];
  valueBytes: number;
  mtu: number;
  seed: number;
  sharedSeed: number;
  frameUs: number;
  faultBound: number;
  restarted: boolean;
  /** For tests: in the node's first life, counters that wrap start this many steps short of it. */
  wrapIn?: number;
  /** By slot; 0 picks the module's default. */
  options: number[];
}

export const configBytes = (neighbours: number): number => NEIGHBOURS_AT + 2 * neighbours;

/** Writes `config` at `offset`, and returns its length. A number too wide for its field is refused, never wrapped. */
export function writeConfig(config: NodeConfig, view: DataView, offset: number): number {
  const u16 = (at: number, name: string, value: number): void =>
    view.setUint16(offset + at, fit(name, value, 0xffff), true);
  const u32 = (at: number, name: string, value: number): void =>
    view.setUint32(offset + at, fit(name, value, 0xffffffff), true);
  u16(0, "version", config.restarted ? 0x101 : 1);
  u16(2, "id", config.id);
  u16(4, "capacity", config.capacity);
  u16(6, "slots", config.slots);
  u16(8, "neighbours", config.neighbours.length);
  u16(10, "valueBytes", config.valueBytes);
  u32(12, "mtu", config.mtu);
  u32(16, "seed", config.seed);
  u32(20, "sharedSeed", config.sharedSeed);
  u32(24, "frameUs", config.frameUs);
  u16(28, "faultBound", config.faultBound);
  u16(30, "wrapIn", config.wrapIn ?? 0);
  for (let slot = 0; slot < OPTION_SLOTS; slot++) {
    const option = config.options[slot] ?? 0;
    u32(OPTIONS_AT + 8 * slot, "option", option % 2 ** 32);
    u32(OPTIONS_AT + 8 * slot + 4, "option", Math.floor(option / 2 ** 32));
  }
  config.neighbours.forEach((id, slot) => u16(NEIGHBOURS_AT + 2 * slot, "neighbour", id));
  return configBytes(config.neighbours.length);
}

export function encodeConfig(config: NodeConfig): Uint8Array {
  const bytes = new Uint8Array(configBytes(config.neighbours.length));
  writeConfig(config, new DataView(bytes.buffer), 0);
  return bytes;
}

function fit(name: string, value: number, max: number): number {
  if (Number.isInteger(value) && value >= 0 && value <= max) return value;
  throw new InputError(`${name}: expected a whole number from 0 to ${max}, not ${value}`);
}
