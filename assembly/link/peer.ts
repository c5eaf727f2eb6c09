/**
 * A node numbers its frames from a random start. Numbers this close belong to one life of the sender; a number further
 * off means that it has restarted.
 */
const LIFE_WINDOW: u32 = 1 << 14;

/** Whether `later` is `earlier`, or follows it in the same life. */
export function reaches(later: u32, earlier: u32): bool {
  return later - earlier < LIFE_WINDOW;
}

const SUSPECT_SILENCE: u32 = 4;
const DEAD_SILENCE: u32 = 8;

export const enum Sending {
  /** Everything has been acknowledged. */
  Nothing,
  /** Frame `head`, from the outbox. */
  Frame,
  /** A notice that the frames up to `head` were dropped. It needs no buffer. */
  Lapse,
}

export const enum Mark {
  Known = 1,
  /** It waits for an acknowledgement from this node. */
  Owed = 2,
  /** The link gave up on it, and has not heard it since. */
  Gone = 4,
}

/** All that the link keeps for one neighbour. */
@unmanaged
export class Peer {
  /** When `head` goes out next. NEVER if nothing waits, or the link has given up. */
  dueUs: u64;
  /** The number of the oldest frame that the peer has yet to acknowledge. Later ones wait behind it. */
  head: u32;
  /** The latest number taken from the peer. */
  latest: u32;
  /** The same for its life before, whose frames may still be on their way. */
  private former: u32;
  /** Transmissions since the peer last acknowledged something. */
  tries: u8;
  /** Transmissions since it was last heard at all. */
  silence: u8;
  sending: u8;
  private marks: u8;

  /** Whether `latest` holds anything. */
  @inline get isKnown(): bool {
    return this.has(Mark.Known);
  }

  /** Its frames may have to make way for others. */
  @inline get isSuspect(): bool {
    return this.silence >= SUSPECT_SILENCE;
  }

  @inline get seemsDead(): bool {
    return this.silence >= DEAD_SILENCE;
  }

  @inline has(mark: Mark): bool {
    return (this.marks & mark) != 0;
  }

  @inline mark(mark: Mark): void {
    this.marks |= <u8>mark;
  }

  @inline unmark(mark: Mark): void {
    this.marks &= ~(<u8>mark);
  }

  isNew(sequence: u32): bool {
    if (!this.isKnown || reaches(sequence, this.latest + 1)) return true;
    return !reaches(this.latest, sequence) && !reaches(this.former, sequence);
  }

  /** Notes a frame, new or not. Returns whether it comes from another life of the peer than the one before it. */
  take(sequence: u32): bool {
    if (!this.isKnown) this.latest = this.former = sequence;
    this.mark(Mark.Known);
    const latest = this.latest;
    if (reaches(latest, sequence)) return false;
    if (reaches(sequence, latest)) {
      this.latest = sequence;
      return false;
    }
    // Nothing tells which life is the later, so the link follows the one that spoke last and remembers the other.
    this.latest = reaches(this.former, sequence) ? this.former : sequence;
    this.former = latest;
    return true;
  }
}
