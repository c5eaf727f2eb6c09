// What calls return. docs/module-interface.md gives the meanings; hosts depend on the numbers.

export const OK: i32 = 0;
/** A value changed: the host should drain `next_change`. */
export const CHANGED: i32 = 1;
/** State must reach storage before the next frame leaves. */
export const PERSIST: i32 = 2;

export const enum Fault {
  Absent = -1,
  BadConfig = -2,
  OverLimit = -3,
  MtuTooSmall = -4,
  StateTooSmall = -5,
  BadValue = -6,
  AlreadySubmitted = -7,
  BadFrame = -8,
  UnknownPeer = -9,
  BadFaultBound = -10,
  Busy = -11,
}

export const enum Counter {
  RejectedFrames,
  Known,
  Round,
  LateFrames,
  IdConflicts,
  Retries,
  GiveUps,
  Overflows,
  Exhausted,
  Fallbacks,
  RoundUs,
  PlannedRounds,
  Abstains,
}
