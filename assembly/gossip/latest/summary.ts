// A summary gives two bits for each origin in a window, so that a neighbour can guess which values differ. It is only a
// hint: it decides what is sent, and the digest decides when to stop.
//
// Plain marks are versions modulo 3, and tell who is ahead. They miss a gap of three versions, and two values with one
// version. Salted marks, two bits of each holding's hash, find those.

import { Bitset } from "../../core/bitset";
import { Io } from "../../core/io";
import { Row, region } from "../../core/memory";
import { random } from "../../core/random";
import { Replica, spread } from "./replica";

/** Flags for what a comparison found. */
const THEY_LACK: u32 = 1;
export const WE_LACK: u32 = 2;

const SALT_SHIFT: u32 = 11;
const SALTS: u32 = 31;
/** 256 origins: a larger window would cost more airtime than it saves. */
const MOST_GROUPS: u32 = 32;

export function summaryBytes(groups: u32): u32 {
  return groups == 0 ? 0 : offsetof<Summary>() + 2 * groups;
}

/** A view of a summary in a frame. The frame's header says how many groups of eight origins it has. */
@unmanaged
export class Summary {
  /** The first group in the low 11 bits, and above them the salt, or 0 for plain marks. */
  private window: u16;

  @inline get first(): u32 {
    return (<u32>this.window) & ((1 << SALT_SHIFT) - 1);
  }

  @inline private get salt(): u32 {
    return (<u32>this.window) >> SALT_SHIFT;
  }

  @inline private get marks(): Row<u16> {
    return region<Row<u16>>(changetype<usize>(this), offsetof<Summary>());
  }

  fits(groups: u32, replica: Replica): bool {
    return this.first + groups <= replica.groups;
  }

  /** Adds to `wanted` what the sender seems to lack. */
  compare(groups: u32, replica: Replica, wanted: Bitset): u32 {
    const wantedGroups = changetype<Row<u8>>(wanted);
    let found: u32 = 0;
    for (let index: u32 = 0; index < groups; index++) {
      const group = this.first + index;
      const theirs: u32 = this.marks[index];
      const ours = marksOf(replica, group, this.salt);
      if (theirs == ours) continue;
      const differing = nonZero(theirs ^ ours);
      let behind = differing & nonZero(replica.marks[group]);
      if (this.salt == 0) behind &= ~(nonZero(theirs) & nonZero(successors(theirs) ^ ours));
      wantedGroups[group] |= <u8>behind;
      if (behind != 0) found |= THEY_LACK;
      if (behind != differing || this.salt != 0) found |= WE_LACK;
    }
    return found;
  }
}

/** Chooses the window and the salt of a node's summaries. */
@unmanaged
export class Summarizer {
  /** Groups in a window. */
  groups: u32;
  private next: u32;
  /** The next window was chosen by a neighbour that is ahead there. */
  private isAimed: bool;
  /** The last summary heard did not explain why the digests differ. */
  private isPuzzled: bool;

  /** `roomBytes` is at least `summaryBytes(1)`. */
  init(replica: Replica, roomBytes: u32): void {
    this.groups = min(min(replica.groups, MOST_GROUPS), (roomBytes - <u32>offsetof<Summary>()) >> 1);
  }

  /** Compares the summary of a neighbour whose digest differs, and prepares the answer. */
  study(summary: Summary, groups: u32, replica: Replica, wanted: Bitset): u32 {
    const found = summary.compare(groups, replica, wanted);
    this.isPuzzled = found == 0;
    if (found & WE_LACK) {
      this.next = summary.first;
      this.isAimed = true;
    }
    return found;
  }

  /** Appends the next window, and returns its groups. */
  append(io: Io, replica: Replica): u32 {
    const total = replica.groups;
    let first = this.next;
    // Ids may be sparse. Whoever holds values in a window that is empty here will send that window.
    if (!this.isAimed && this.groups < total) {
      for (let left = total; left > 0 && replica.marks[first] == 0; left--) first = (first + 1) % total;
    }
    const end = min(first + this.groups, total);
    const salt = this.isPuzzled && random().below(4) != 0 ? 1 + random().below(SALTS) : 0;
    io.append<u16>(<u16>(first | (salt << SALT_SHIFT)));
    for (let group = first; group < end; group++) io.append<u16>(<u16>marksOf(replica, group, salt));
    this.next = end % total;
    this.isAimed = false;
    this.isPuzzled = false;
    return end - first;
  }
}

function marksOf(replica: Replica, group: u32, salt: u32): u32 {
  const plain: u32 = replica.marks[group];
  if (salt == 0) return plain;
  let salted: u32 = 0;
  for (let held = nonZero(plain); held != 0; held &= held - 1) {
    const place = ctz(held);
    salted |= spread((replica.holdingOf(8 * group + place).hash >> (salt - 1)) & 3) << place;
  }
  return salted;
}

/** One bit for each of a group's marks that is not 0. */
function nonZero(marks: u32): u32 {
  return (marks | (marks >> 8)) & 0xff;
}

/** Steps each of a group's marks on by one version: 1 to 2, 2 to 3, and 3 to 1. */
function successors(marks: u32): u32 {
  return (marks >> 8) | ((marks ^ (marks << 8)) & 0xff00);
}
