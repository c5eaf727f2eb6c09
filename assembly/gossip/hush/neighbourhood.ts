import { Bitset, NONE } from "../../core/bitset";
import { Config } from "../../core/config";
import { region } from "../../core/memory";
import { ChangeLog } from "./change-log";

const MAX_CROWDING: u32 = 7;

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
  private capacity: u32;
  private setBytes: u32;
  private slots: u16;
  private used: u16;
  private heardCount: u16;
  private lostCount: u16;

  static sizeFor(config: Config): u32 {
    return offsetof<Neighbourhood>() + 3 * Bitset.sizeFor(config.capacity) + config.slots * <u32>offsetof<Slot>();
  }

  init(config: Config): void {
    this.capacity = config.capacity;
    this.setBytes = Bitset.sizeFor(config.capacity);
    this.slots = config.slots;
  }

  /** Neighbours that are not known to hold what this node holds. */
  @inline get unsettled(): Bitset {
    return region<Bitset>(changetype<usize>(this), offsetof<Neighbourhood>());
  }

  @inline private get heard(): Bitset {
    return region<Bitset>(changetype<usize>(this.unsettled), this.setBytes);
  }

  /** Neighbours that were given up on, and have not been heard since. */
  @inline private get lost(): Bitset {
    return region<Bitset>(changetype<usize>(this.heard), this.setBytes);
  }

  @inline private slotAt(index: u32): Slot {
    return region<Slot>(changetype<usize>(this.unsettled), 3 * this.setBytes + index * <u32>offsetof<Slot>());
  }

  get isSettled(): bool {
    return this.unsettled.first(this.capacity) == NONE;
  }

  get isAlone(): bool {
    return this.heardCount == this.lostCount;
  }

  get missesSomeone(): bool {
    return this.lostCount > 0 || this.heardCount == 0;
  }

  /** 0 below 16 neighbours, and 1 more for each doubling. */
  get crowding(): u32 {
    return min(32 - clz((<u32>this.heardCount - this.lostCount) >> 4), MAX_CROWDING);
  }

  /** Notes a frame from `id`, which `agrees` with this node's digest or not. Returns whether that settled it. */
  hear(id: u32, digest: u32, agrees: bool, hasWholeLog: bool, log: ChangeLog): bool {
    const isNew = !this.heard.has(id);
    this.heardCount += <u16>isNew;
    this.heard.add(id);
    this.lostCount -= <u16>this.lost.has(id);
    this.lost.remove(id);

    const index = this.seat(id, log);
    if (index != NONE) {
      const slot = this.slotAt(index);
      slot.digest = digest;
      if (hasWholeLog) slot.cursor = log.end;
    } else if (isNew) this.overflows++;

    const wasUnsettled = this.unsettled.has(id);
    if (agrees) this.unsettled.remove(id);
    else this.unsettled.add(id);
    return agrees && wasUnsettled;
  }

  /** This node's digest is now `digest`. Every neighbour must show it, unless its last frame already did. */
  expect(digest: u32, log: ChangeLog): void {
    this.doubt();
    for (let index: u32 = 0; index < this.used; index++) {
      const slot = this.slotAt(index);
      if (slot.digest != digest) continue;
      slot.cursor = log.end;
      this.unsettled.remove(slot.id);
    }
  }

  doubt(): void {
    this.unsettled.addAll(this.heard, this.capacity);
  }

  /** Adds to `wanted` what lies past the cursors of unsettled neighbours. */
  rewind(log: ChangeLog, wanted: Bitset): void {
    for (let index: u32 = 0; index < this.used; index++) {
      const slot = this.slotAt(index);
      if (this.unsettled.has(slot.id)) log.replay(slot.cursor, wanted);
    }
  }

  /** Stops waiting for those that were lost before, or for `everyone`. */
  giveUp(everyone: bool): void {
    for (let index: u32 = 0; index < this.setBytes >> 2; index++) {
      const lost = this.lost.word(index);
      const waiting = this.unsettled.word(index) & ~lost;
      this.unsettled.setWord(index, everyone ? 0 : waiting);
      if (!everyone) continue;
      this.lost.setWord(index, lost | waiting);
      this.lostCount += <u16>popcnt(waiting);
      this.giveUps += popcnt(waiting);
    }
  }

  /** The slot of `id`: its own, a free one, or that of a lost neighbour. NONE if the table is full. */
  private seat(id: u32, log: ChangeLog): i32 {
    let vacant = NONE;
    for (let index: u32 = 0; index < this.used; index++) {
      const sitter = this.slotAt(index).id;
      if (sitter == id) return index;
      if (this.lostCount > 0 && this.lost.has(sitter)) vacant = index;
    }
    if (this.used < this.slots) vacant = this.used++;
    if (vacant != NONE) {
      const slot = this.slotAt(vacant);
      slot.id = <u16>id;
      slot.cursor = log.lost;
    }
    return vacant;
  }
}
