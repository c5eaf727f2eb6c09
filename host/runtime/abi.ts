// The numbers of docs/module-interface.md.

export const ABI_VERSION = 1;

export const BROADCAST = 0xffff;

/** Offsets in the block through which calls pass their arguments and results. */
export const IO = { timeUs: 0, length: 8, peer: 12, rumors: 14, tag: 16, data: 24 } as const;

export const CHANGED = 1;
export const PERSIST = 2;

/** What the host adds to a frame on air, and what a network key adds to that. */
export const ENVELOPE_BYTES = 5;
export const TAG_BYTES = 8;
export const KEY_BYTES = 32;

export const LIMITS = { capacity: 16_384, slots: 4095, valueBytes: 1024, mtu: 2 ** 24 } as const;

export const COUNTERS = [
  "rejectedFrames",
  "known",
  "round",
  "lateFrames",
  "idConflicts",
  "retries",
  "giveUps",
  "overflows",
  "exhausted",
  "fallbacks",
  "roundUs",
  "plannedRounds",
  "abstains",
] as const;
export type CounterName = (typeof COUNTERS)[number];

// In the order of their codes, from -1 down.
const FAULTS = {
  Absent: "there is nothing to read",
  BadConfig: "the configuration is malformed, or an id lies outside the capacity",
  OverLimit: "the capacity, neighbours, value size or an option is over the module's limit",
  MtuTooSmall: "the MTU is too small for one value",
  StateTooSmall: "the state block is too small",
  BadValue: "the value has the wrong length, or is not one that the protocol takes",
  AlreadySubmitted: "the node has already submitted its value",
  BadFrame: "the frame is malformed, or of another version",
  UnknownPeer: "the sender is not a neighbour",
  BadFaultBound: "the protocol cannot tolerate that many faults",
  Busy: "the node has no room now",
} as const;
export type FaultName = keyof typeof FAULTS;

export const faultName = (status: number): FaultName => (Object.keys(FAULTS) as FaultName[])[-status - 1];

/** A module refused a call, and changed nothing. */
export class ModuleError extends Error {
  override name = "ModuleError";
  readonly code: FaultName;

  constructor(status: number) {
    super(FAULTS[faultName(status)] ?? `error ${status}`);
    this.code = faultName(status);
  }
}

/** Returns `status` unless it is an error. */
export function expectOk(status: number): number {
  if (status < 0) throw new ModuleError(status);
  return status;
}
