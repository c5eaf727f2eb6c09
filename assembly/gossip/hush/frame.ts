import { Bytes } from "../../core/memory";
import { EntryFrame } from "../latest/entries";
import { Replica } from "../latest/replica";
import { Summary, summaryBytes } from "../latest/summary";

/** Set in the kind of a frame that carries the mesh's clock. */
export const HAS_CLOCK: u32 = 4;
const KINDS: u32 = 8;

export const HEADER_BYTES: u32 = 8;
export const CLOCK_BYTES: u32 = 8;
export const CALL_BYTES: u32 = 1;
export const MAX_CALLS: u32 = 31;

const PATIENCE_AT: u32 = 1;
/** How many neighbours are called, in the low five bits, and above them the sender's crowding. */
const CALLS_AT: u32 = 2;
const GROUPS_AT: u32 = 3;
const DIGEST_AT: u32 = 4;
const CROWDING_SHIFT: u32 = 5;

/** A view of hush's one frame: a header, then a clock, a summary, calls and entries, any of which may be missing. */
@unmanaged
export class HushFrame extends EntryFrame {
  /** How many more frames the sender would spend on a disagreement. */
  @inline get patience(): u32 {
    return this.data.get<u8>(PATIENCE_AT);
  }

  @inline get crowding(): u32 {
    return this.data.get<u8>(CALLS_AT) >> (<u8>CROWDING_SHIFT);
  }

  @inline get callCount(): u32 {
    return this.data.get<u8>(CALLS_AT) & MAX_CALLS;
  }

  @inline get groups(): u32 {
    return this.data.get<u8>(GROUPS_AT);
  }

  @inline set groups(groups: u32) {
    this.data.set<u8>(GROUPS_AT, <u8>groups);
  }

  @inline get digest(): u32 {
    return this.data.get<u32>(DIGEST_AT);
  }

  @inline get hasClock(): bool {
    return (this.kind & HAS_CLOCK) != 0;
  }

  @inline get clockUs(): u64 {
    return this.data.get<u64>(HEADER_BYTES);
  }

  private get summaryAt(): u32 {
    return this.hasClock ? HEADER_BYTES + CLOCK_BYTES : HEADER_BYTES;
  }

  get summary(): Summary {
    return changetype<Summary>(this.data.from(this.summaryAt));
  }

  private get callsAt(): u32 {
    return this.summaryAt + summaryBytes(this.groups);
  }

  get entriesAt(): u32 {
    return this.callsAt + this.callCount;
  }

  check(replica: Replica): bool {
    // Stale bytes stand in for the header of a frame that is too short to have one, and then no entries can end it.
    if (!this.isSound(KINDS, replica) || !this.endsInEntries(this.entriesAt, replica)) return false;
    return this.groups == 0 || this.summary.fits(this.groups, replica);
  }

  /** Whether the sender asks `id` to answer. A call is an id's low byte: at worst, a bystander answers too. */
  calls(id: u32): bool {
    const callsAt = this.callsAt;
    for (let at = callsAt + this.callCount; at > callsAt;) {
      if (this.data.get<u8>(--at) == <u8>id) return true;
    }
    return false;
  }

  appendHeader(patience: u32, crowding: u32, digest: u32): void {
    const data: Bytes = this.data;
    data.set<u8>(PATIENCE_AT, <u8>patience);
    data.set<u8>(CALLS_AT, <u8>(crowding << CROWDING_SHIFT));
    data.set<u8>(GROUPS_AT, 0);
    data.set<u32>(DIGEST_AT, digest);
    this.length = HEADER_BYTES;
  }

  appendClock(clockUs: u64): void {
    this.append<u64>(clockUs);
  }

  appendCall(neighbour: u32): void {
    this.data.set<u8>(CALLS_AT, this.data.get<u8>(CALLS_AT) + 1);
    this.append<u8>(<u8>neighbour);
  }
}
