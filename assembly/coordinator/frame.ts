import { Io } from "../core/io";

/** The kinds below these are left to the agreement that coordinator-consensus falls back on. */
export const enum Kind {
  /** ChooseC, round 1: the sender is a coordinator. */
  Announce = 8,
  /** ChooseC, round 2: the set of coordinators that an intermediary heard. */
  Roster,
  /** A sweep, round 1: from a coordinator to a group. In LUConsensus, to the other coordinators. */
  Call,
  /** A sweep, round 2. */
  Answer,
  /** A sweep, round 3: tells the other coordinators that a group is done. */
  Report,
  /** The sender has left the rounds. It is good at any time. */
  Fallback,
}

/** Every frame starts with its type and its round. */
export const BODY_AT: u32 = 3;

export function roundOf(io: Io): u32 {
  return io.data.get<u16>(1);
}
