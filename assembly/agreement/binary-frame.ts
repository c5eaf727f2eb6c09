import { Io } from "../core/io";
import { BLANK } from "./quorum";

/** The one kind of frame. A protocol that embeds binary agreement may use the others. */
export const BINARY_KIND: u32 = 0;
export const BINARY_FRAME_BYTES: u32 = 4;

const VOTE_MASK: u32 = 3;
const PHASE_SHIFT: u32 = 2;
/** The sender's earlier votes may never arrive, so a node that waits for them must skip to this one. */
export const SKIP: u32 = 16;
/** The sender has restarted, and asks where the others are. */
export const ASK: u32 = 32;
/** The vote is the sender's decision. */
export const DECIDED: u32 = 64;
const RESERVED: u32 = 128;

/** A view of a frame: its type, a byte of vote, phase and flags, and the round (u16). Round 0 carries no vote. */
@unmanaged
export class BinaryFrame extends Io {
  @inline static of(io: Io): BinaryFrame {
    return changetype<BinaryFrame>(io);
  }

  @inline get vote(): u32 {
    return this.data.get<u8>(1) & VOTE_MASK;
  }

  @inline get phase(): u32 {
    return (this.data.get<u8>(1) >> (<u8>PHASE_SHIFT)) & 3;
  }

  @inline get round(): u32 {
    return this.data.get<u16>(2);
  }

  @inline has(flag: u32): bool {
    return (this.data.get<u8>(1) & flag) != 0;
  }

  /** Only the last phase of a round may be blank. */
  isWellFormed(phases: u32): bool {
    if (this.length != BINARY_FRAME_BYTES || !this.holds(BINARY_KIND) || this.has(RESERVED)) return false;
    if (this.phase >= phases || (this.round == 0 && this.phase != 0)) return false;
    return this.vote < BLANK || (this.vote == BLANK && this.phase == phases - 1 && !this.has(DECIDED));
  }

  write(destination: u32, round: u32, phase: u32, vote: u32, flags: u32): void {
    this.begin(BINARY_KIND, destination);
    this.append<u8>(<u8>(vote | (phase << PHASE_SHIFT) | flags));
    this.append<u16>(<u16>round);
    this.rumors = 1;
  }
}
