import { Bitset } from "../../core/bitset";
import { Config } from "../../core/config";
import { region } from "../../core/memory";
import { ChangeLog } from "./change-log";

const MAX_CROWDING: u32 = 7;

export const enum Missing {
  Nobody,
  Someone,
  Everyone,
}

/** Where 32 ids stand, one bit each. */
@unmanaged
class Standing {
  heard: u32;
  /** Heard, and not given up on since. */
  live: u32;
  /** Not known to hold what this node holds. */
  unsettled: u32;
}

@unmanaged
class Slot {
  id: u16;
  /** The neighbour has the log up to here. */
  cursor: u16;
  /** From its latest frame. */
  digest: u32;
}

/**
 * The nodes that this one has heard, and which of them have yet to show its digest. That takes three bits an id, so no
 * neighbour is ever left out. A slot in the table only saves frames: it remembers a digest and a cursor.
 */
@unmanaged
export class Neighbourhood {
  giveUps: u32;
  overflows: u32;
  private heardCount: u32;
  private liveCount: u32;
  private unsettledCount: u32;
  private words: u32;
  private slots: u32;
  private used: u32;

  static sizeFor(config: Config): u32 {
    const standings = Bitset.wordsFor(config.capacity) * <u32>offsetof<Standing>();
    return offsetof<Neighbourhood>() + standings + config.slots * <u32>offsetof<Slot>();
  }

  init(config: Config): void {
    this.words = Bitset.wordsFor(config.capacity);
    this.slots = config.slots;
  }

  @inline get isSettled(): bool {
    return this.unsettledCount == 0;
  }

  @inline get isAlone(): bool {
    return this.liveCount == 0;
  }

  /** Who has not shown this node's digest. */
  get missing(): Missing {
    if (this.unsettledCount >= this.liveCount) return Missing.Everyone;
    return this.isSettled && this.liveCount == this.heardCount ? Missing.Nobody : Missing.Someone;
  }

  /** 0 below 16 neighbours, and 1 more for each doubling. */
  get crowding(): u32 {
    return min(32 - clz(this.liveCount >> 4), MAX_CROWDING);
  }

  // Wasm takes shift counts modulo 32.
  awaits(id: u32): bool {
    return ((this.standingAt(id >> 5).unsettled >> id) & 1) != 0;
  }

  /** Notes a frame from `id`, which `agrees` with this node's digest or not. Returns whether that settled it. */
  hear(id: u32, digest: u32, agrees: bool, hasWholeLog: bool, log: ChangeLog): bool {
    const standing = this.standingAt(id >> 5);
    const isNew = (~standing.heard >> id) & 1;
    this.heardCount += isNew;
    this.liveCount += (~standing.live >> id) & 1;
    standing.heard |= 1 << id;
    standing.live |= 1 << id;

    const slot = this.seat(id, log);
    if (slot) {
      slot.digest = digest;
      if (hasWholeLog) slot.cursor = log.end;
    } else this.overflows += isNew;
    return this.settle(id, agrees);
  }

  /** This node's digest is now `digest`. Every neighbour must show it, unless its last frame already did. */
  expect(digest: u32, log: ChangeLog): void {
    this.doubt();
    for (let index: u32 = 0; index < this.used; index++) {
      const slot = this.slotAt(index);
      if (slot.digest != digest) continue;
      slot.cursor = log.end;
      this.settle(slot.id, true);
    }
  }

  doubt(): void {
    for (let index: u32 = 0; index < this.words; index++) {
      const standing = this.standingAt(index);
      standing.unsettled = standing.heard;
    }
    this.unsettledCount = this.heardCount;
  }

  /** Adds to `wanted` what lies past the cursors of unsettled neighbours. */
  rewind(log: ChangeLog, wanted: Bitset): void {
    for (let index: u32 = 0; index < this.used; index++) {
      const slot = this.slotAt(index);
      if (this.awaits(slot.id)) log.replay(slot.cursor, wanted);
    }
  }

  /** Stops waiting for those that were given up on before, or for `everyone`. */
  giveUp(everyone: bool): void {
    this.unsettledCount = 0;
    for (let index: u32 = 0; index < this.words; index++) {
      const standing = this.standingAt(index);
      let waiting = standing.unsettled & standing.live;
      if (everyone) {
        standing.live ^= waiting;
        this.liveCount -= popcnt(waiting);
        this.giveUps += popcnt(waiting);
        waiting = 0;
      }
      standing.unsettled = waiting;
      this.unsettledCount += popcnt(waiting);
    }
  }

  /** Returns whether the node was waiting for a neighbour that now `agrees`. */
  private settle(id: u32, agrees: bool): bool {
    if (this.awaits(id) != agrees) return false;
    this.standingAt(id >> 5).unsettled ^= 1 << id;
    this.unsettledCount += agrees ? -1 : 1;
    return agrees;
  }

  /** The slot of `id`: its own, a free one, or that of a neighbour that was given up on. Null if the table is full. */
  private seat(id: u32, log: ChangeLog): Slot | null {
    let vacant: Slot | null = null;
    for (let index: u32 = 0; index < this.used; index++) {
      const slot = this.slotAt(index);
      const sitter: u32 = slot.id;
      if (sitter == id) return slot;
      if (this.liveCount < this.heardCount && (~this.standingAt(sitter >> 5).live >> sitter) & 1) vacant = slot;
    }
    if (this.used < this.slots) vacant = this.slotAt(this.used++);
    if (vacant) {
      vacant.id = <u16>id;
      vacant.cursor = log.lost;
    }
    return vacant;
  }

  @inline private slotAt(index: u32): Slot {
    return region<Slot>(changetype<usize>(this), offsetof<Neighbourhood>() + index * <u32>offsetof<Slot>());
  }

  private standingAt(index: u32): Standing {
    return region<Standing>(changetype<usize>(this.slotAt(this.slots)), index * <u32>offsetof<Standing>());
  }
}
