// Flooding, batched and paced: a node repeats each new value once, and nobody checks that it arrived.

import { NEVER } from "../core/clock";
import { Config } from "../core/config";
import { BROADCAST, Io } from "../core/io";
import { Fault, OK } from "../core/status";
import { EntryFrame, WIDTH_BITS, kindFor, largestEntryBytes } from "./latest/entries";
import { LatestGossip } from "./latest/latest-gossip";
import { Age } from "./latest/replica";
import { jitter, slotUs } from "./latest/timing";

const enum Option {
  PaceUs,
}

const DEFAULT_PACE_SLOTS: u64 = 48;
const HEADER_BYTES: u32 = 1;

@unmanaged
export class Flood extends LatestGossip {
  private dueUs: u64;
  private paceUs: u64;

  moduleId(): u32 {
    return 0x0401;
  }

  stateSize(config: Config): i32 {
    if (config.mtu < HEADER_BYTES + largestEntryBytes(config.capacity, config.valueBytes)) return Fault.MtuTooSmall;
    return offsetof<Flood>() + this.sharedSize(config, config.valueBytes);
  }

  init(config: Config, _nowUs: u64): void {
    this.initShared(config, config.valueBytes, offsetof<Flood>());
    this.paceUs = config.option(Option.PaceUs, DEFAULT_PACE_SLOTS * slotUs(config));
    this.dueUs = NEVER;
  }

  resume(_nowUs: u64): i32 {
    this.replica.resume();
    return OK;
  }

  submit(io: Io): i32 {
    if (!this.takeOwn(io)) return Fault.BadValue;
    return this.conclude(io.timeUs);
  }

  receive(io: Io): i32 {
    const frame = changetype<EntryFrame>(io);
    const replica = this.replica;
    if (!frame.isSound(WIDTH_BITS + 1, replica) || !frame.endsInEntries(HEADER_BYTES, replica)) return Fault.BadFrame;
    const entryBytes = frame.entryBytes(replica);
    for (let at = HEADER_BYTES; at < frame.length;) {
      const origin = frame.originAt(at, replica);
      const age = frame.mergeInto(replica, origin, (at += entryBytes));
      // An origin that sends an old version has lost its counter, and needs to hear it.
      if (age == Age.Newer || (age == Age.Older && origin == frame.peer)) this.wanted.add(origin);
    }
    return this.conclude(io.timeUs);
  }

  poll(io: Io): i32 {
    if (io.timeUs < this.dueUs) return OK;
    io.begin(kindFor(this.replica), BROADCAST);
    this.appendWanted(changetype<EntryFrame>(io));
    this.dueUs = NEVER;
    return this.conclude(io.timeUs);
  }

  nextDeadline(): u64 {
    return this.dueUs;
  }

  counter(which: u32): u32 {
    return this.replica.counter(which);
  }

  /** The wait lets values gather, and its spread keeps neighbours that heard the same frame from colliding. */
  private conclude(nowUs: u64): i32 {
    if (this.dueUs == NEVER && this.hasWanted) this.dueUs = nowUs + (this.paceUs >> 1) + jitter(this.paceUs);
    return this.replica.takeStatus();
  }
}
