// What a module costs on a 32-bit board, from runs on the emulated RV32 image. docs/boards.md says how it is measured.
import { IMAGES, MODULES, TAG } from "./measured-table.js";

export type BoardRuntime = keyof typeof IMAGES;

export interface BoardModule {
  /** As under dist/wasm, such as "hush" or "linked/mo". */
  name: string;
  sizeBytes: number;
}

export interface NodeSize {
  stateBytes: number;
  mtu: number;
  /** The largest of the MTU, the configuration and a value: `ioBytesFor` gives it. */
  ioBytes: number;
}

export interface FrameCost {
  perFrame: number;
  perRumor: number;
}

/** The arena less what grows with the configuration, and then instructions. */
export type Measurement = [
  fixedArenaBytes: number,
  sendPerFrame: number,
  sendPerRumor: number,
  receivePerFrame: number,
  receivePerRumor: number,
];

export type MeasuredModule = { sizeBytes: number } & Record<BoardRuntime, Measurement>;

/** Blocks fall differently from one configuration to the next, and leave different gaps. */
const GAP_BYTES = 512;
/** Code that was never measured may be denser than any that was. */
const UNMEASURED_MARGIN = 1.25;

const rowOf = ({ name }: BoardModule): MeasuredModule | undefined =>
  Object.hasOwn(MODULES, name) ? MODULES[name] : undefined;

const most = (figure: (row: MeasuredModule) => number): number => Math.max(...Object.values(MODULES).map(figure));

/** Whether the figures for `module` were measured. If not they are estimates, which err on the high side. */
export const isMeasured = (module: BoardModule): boolean => rowOf(module)?.sizeBytes === module.sizeBytes;

/** The state, the packet that waits for the radio, and the io block. */
export const configuredBytes = ({ stateBytes, mtu, ioBytes }: NodeSize): number => stateBytes + mtu + ioBytes;

function fixedArenaBytes(module: BoardModule, runtime: BoardRuntime): number {
  if (isMeasured(module)) return MODULES[module.name][runtime][0];
  // A line from an empty module through the measured one that lies highest, which all the others lie below.
  const emptyBytes = Math.min(...Object.values(MODULES).map((row) => row[runtime][0])) / 2;
  const perByte = most((row) => (row[runtime][0] - emptyBytes) / row.sizeBytes);
  return UNMEASURED_MARGIN * (emptyBytes + perByte * module.sizeBytes);
}

/** An arena in which `hm_start` succeeds. A multiple of 8. */
export function arenaBytes(module: BoardModule, runtime: BoardRuntime, node: NodeSize): number {
  return 8 * Math.ceil((fixedArenaBytes(module, runtime) + configuredBytes(node) + GAP_BYTES) / 8);
}

/** All the RAM of a bare-metal node: the arena, the C stack and static data. */
export function ramBytes(module: BoardModule, runtime: BoardRuntime, node: NodeSize): number {
  return IMAGES[runtime].staticBytes + arenaBytes(module, runtime, node);
}

/** Mean instructions, SDK included, without a key. A module that is not in the table gets the highest of each. */
export function instructions(module: BoardModule, runtime: BoardRuntime): { send: FrameCost; receive: FrameCost } {
  const column = (index: number): number => rowOf(module)?.[runtime][index] ?? most((row) => row[runtime][index]);
  return { send: { perFrame: column(1), perRumor: column(2) }, receive: { perFrame: column(3), perRumor: column(4) } };
}

/** What a network key adds to sending or receiving a frame, with SHA-256 in software. */
export const tagInstructions = (frameBytes: number): number => TAG.perFrame + TAG.perByte * frameBytes;
