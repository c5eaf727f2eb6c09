// Dissemination paced by Trickle: Levis et al., "The Trickle Algorithm", RFC 6206. Numbers in comments are the rules of
// its section 4.2. The RFC leaves the messages open, so these have hush's digest, summary and entries.

import { Config } from "../core/config";
import { BROADCAST, Io } from "../core/io";
import { aligned, region } from "../core/memory";
import { Fault, OK } from "../core/status";
import { EntryFrame, WIDTH_BITS, kindFor, largestEntryBytes } from "./latest/entries";
import { LatestGossip } from "./latest/latest-gossip";
import { Age } from "./latest/replica";
import { Summarizer, Summary, summaryBytes } from "./latest/summary";
import { jitter, slotUs } from "./latest/timing";

const enum Option {
  IminUs,
  Doublings,
  Redundancy,
}

const DEFAULT_IMIN_SLOTS: u64 = 48;
const DEFAULT_DOUBLINGS: u64 = 16;
const DEFAULT_REDUNDANCY: u64 = 1;
const LONGEST_INTERVAL_US: u64 = 1 << 48;

const GROUPS_AT: u32 = 1;
const DIGEST_AT: u32 = 2;
const HEADER_BYTES: u32 = 6;

@unmanaged
export class Trickle extends LatestGossip {
  private iminUs: u64;
  private imaxUs: u64;
  /** The RFC's I. */
  private intervalUs: u64;
  private endsAtUs: u64;
  /** The RFC's t, and the interval's end once that has passed. */
  private dueUs: u64;
  /** The RFC's k and c. */
  private redundancy: u32;
  private consistent: u32;
  /** A neighbour showed another digest since the last frame, so the next one carries a summary. */
  private isDisputed: bool;

  moduleId(): u32 {
    return 0x0501;
  }

  stateSize(config: Config): i32 {
    if (config.mtu < HEADER_BYTES + largestEntryBytes(config.capacity, config.valueBytes)) return Fault.MtuTooSmall;
    return sharedAt() + this.sharedSize(config, config.valueBytes);
  }

  // 1
  init(config: Config, nowUs: u64): void {
    this.initShared(config, config.valueBytes, sharedAt());
    this.summarizer.init(this.replica, config.mtu - HEADER_BYTES);
    this.iminUs = this.imaxUs = max<u64>(config.option(Option.IminUs, DEFAULT_IMIN_SLOTS * slotUs(config)), 2);
    let doublings = config.option(Option.Doublings, DEFAULT_DOUBLINGS);
    for (; doublings > 0 && this.imaxUs < LONGEST_INTERVAL_US; doublings--) this.imaxUs <<= 1;
    this.redundancy = <u32>min<u64>(config.option(Option.Redundancy, DEFAULT_REDUNDANCY), u32.MAX_VALUE);
    this.beginInterval(this.iminUs, nowUs);
  }

  resume(nowUs: u64): i32 {
    this.replica.resume();
    this.beginInterval(this.iminUs, nowUs);
    return OK;
  }

  submit(io: Io): i32 {
    if (!this.takeOwn(io)) return Fault.BadValue;
    this.reset(io.timeUs);
    return this.replica.takeStatus();
  }

  receive(io: Io): i32 {
    const frame = changetype<EntryFrame>(io);
    const replica = this.replica;
    if (!frame.isSound(WIDTH_BITS + 1, replica)) return Fault.BadFrame;
    const groups: u32 = io.data.get<u8>(GROUPS_AT);
    const summary = changetype<Summary>(io.data.from(HEADER_BYTES));
    let at = HEADER_BYTES + summaryBytes(groups);
    if (!frame.endsInEntries(at, replica) || (groups > 0 && !summary.fits(groups, replica))) return Fault.BadFrame;

    const digestBefore = replica.digest;
    for (const entryBytes = frame.entryBytes(replica); at < frame.length;) {
      const origin = frame.originAt(at, replica);
      if (frame.mergeInto(replica, origin, (at += entryBytes)) == Age.Same) this.wanted.remove(origin);
      else this.wanted.add(origin);
    }
    const agrees = io.data.get<u32>(DIGEST_AT) == replica.digest;
    if (!agrees) {
      this.isDisputed = true;
      if (groups > 0) this.summarizer.study(summary, groups, replica, this.wanted);
    }
    if (agrees && replica.digest == digestBefore)
      this.consistent++; // 3
    else this.reset(io.timeUs);
    return replica.takeStatus();
  }

  poll(io: Io): i32 {
    if (io.timeUs < this.dueUs) return OK;
    if (this.dueUs == this.endsAtUs) {
      this.beginInterval(min(2 * this.intervalUs, this.imaxUs), io.timeUs); // 5
      return OK;
    }
    this.dueUs = this.endsAtUs;
    // 4. Hearing the same digest says nothing of values that a neighbour lacks, so those are not held back.
    if (this.consistent < this.redundancy || this.hasWanted) this.send(changetype<EntryFrame>(io));
    if (this.hasWanted) this.reset(io.timeUs);
    // A poll may come so late that the interval is over too.
    return io.length == 0 ? this.poll(io) : OK;
  }

  nextDeadline(): u64 {
    return this.dueUs;
  }

  counter(which: u32): u32 {
    return this.replica.counter(which);
  }

  // 2
  private beginInterval(intervalUs: u64, nowUs: u64): void {
    this.intervalUs = intervalUs;
    this.consistent = 0;
    this.endsAtUs = nowUs + intervalUs;
    this.dueUs = this.endsAtUs - 1 - jitter((intervalUs >> 1) - 1);
  }

  // 6
  private reset(nowUs: u64): void {
    if (this.intervalUs > this.iminUs) this.beginInterval(this.iminUs, nowUs);
  }

  private send(frame: EntryFrame): void {
    frame.begin(kindFor(this.replica), BROADCAST);
    frame.append<u8>(0);
    frame.append<u32>(this.replica.digest);
    if (this.isDisputed && this.hasRoomToSummarize(frame, this.summarizer.groups)) {
      frame.data.set<u8>(GROUPS_AT, <u8>this.summarizer.append(frame, this.replica));
      this.isDisputed = false;
    }
    this.appendWanted(frame);
  }

  @inline private get summarizer(): Summarizer {
    return region<Summarizer>(changetype<usize>(this), aligned(offsetof<Trickle>(), 4));
  }
}

function sharedAt(): u32 {
  return aligned(aligned(offsetof<Trickle>(), 4) + offsetof<Summarizer>(), 4);
}
