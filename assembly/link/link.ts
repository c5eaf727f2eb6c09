// The reliable link's own state: what each neighbour has yet to acknowledge, when to try again, and when to stop.
// docs/link.md gives the guarantee.

import { NONE } from "../core/bitset";
import { AT_ONCE, NEVER } from "../core/clock";
import { Config } from "../core/config";
import { BROADCAST, Io } from "../core/io";
import { region } from "../core/memory";
import { Neighbours } from "../core/neighbours";
import { random } from "../core/random";
import { Counter } from "../core/status";
import { Outbox, Parcel } from "./outbox";
import { Mark, Peer, Sending, reaches } from "./peer";
import { Timing } from "./timing";
import { EMPTY, Flag, LinkFrame, TRAILER_BYTES, listBytes } from "./trailer";

/** This many acknowledgements are cheaper as one broadcast, even though the radio will not repeat it. */
const BROADCAST_ACKS: u32 = 3;

@unmanaged
export class Link extends Timing {
  private ackAtUs: u64;
  /** The earliest `dueUs` of any peer. */
  private dueUs: u64;
  private mtu: u32;
  private neighboursAt: u32;
  private outboxAt: u32;
  private nextSequence: u32;
  private retries: u32;
  private giveUps: u32;
  private evictions: u32;
  id: u16;
  capacity: u16;
  /** Peers marked Owed. */
  private owed: u16;
  private maxTries: u8;
  /** Whether the inner protocol can send anew what the link drops. */
  private mayDrop: bool;

  static sizeFor(config: Config, frames: u64): u64 {
    const tables = config.slots * offsetof<Peer>() + Neighbours.sizeFor(config);
    return <u64>(offsetof<Link>() + tables + offsetof<Outbox>()) + frames * Parcel.sizeFor(config.mtu - TRAILER_BYTES);
  }

  init(config: Config, frames: u32, maxTries: u32, mayDrop: bool): void {
    this.initTiming(config);
    this.mtu = config.mtu;
    this.id = config.id;
    this.capacity = config.capacity;
    this.maxTries = <u8>maxTries;
    this.mayDrop = mayDrop;
    this.neighboursAt = offsetof<Link>() + config.slots * offsetof<Peer>();
    this.outboxAt = this.neighboursAt + Neighbours.sizeFor(config);
    this.neighbours.init(config);
    this.outbox.init(frames * Parcel.sizeFor(config.mtu - TRAILER_BYTES));
    this.ackAtUs = NEVER;
    this.beginLife(config.restarted, config.firstCount(random().next()));
  }

  /** Numbers frames afresh. A node that `ranBefore` tells every neighbour that frames may have been lost. */
  beginLife(ranBefore: bool, firstSequence: u32 = random().next()): void {
    this.nextSequence = firstSequence;
    this.outbox.clear();
    for (let slot: u32 = 0; slot < this.neighbours.count; slot++) {
      const peer = this.peer(slot);
      peer.sending = <u8>(ranBefore ? Sending.Lapse : Sending.Nothing);
      peer.dueUs = ranBefore ? AT_ONCE : NEVER;
      peer.head = this.nextSequence;
      peer.tries = peer.silence = 0;
      peer.unmark(Mark.Gone);
    }
    this.nextSequence++;
    this.findDue();
  }

  @inline get neighbours(): Neighbours {
    return region<Neighbours>(changetype<usize>(this), this.neighboursAt);
  }

  @inline peer(slot: u32): Peer {
    return region<Peer>(changetype<usize>(this), offsetof<Link>() + slot * offsetof<Peer>());
  }

  @inline get deadlineUs(): u64 {
    return min(this.dueUs, this.ackAtUs);
  }

  counter(which: u32): u32 {
    if (which == Counter.Retries) return this.retries;
    if (which == Counter.GiveUps) return this.giveUps;
    return which == Counter.Overflows ? this.evictions : 0;
  }

  /** Any frame shows that the peer lives, so one that had fallen silent is tried again soon. */
  hear(peer: Peer, nowUs: u64): void {
    if (peer.isSuspect || peer.has(Mark.Gone)) {
      if (peer.sending != Sending.Nothing) this.schedule(peer, min(peer.dueUs, nowUs + this.gatherUs()));
    }
    peer.silence = 0;
    peer.unmark(Mark.Gone);
  }

  /** Acknowledgements of a `shared` frame wait, to go out together and not all at once. */
  oweAck(peer: Peer, shared: bool, nowUs: u64): void {
    if (!peer.has(Mark.Owed)) this.owed++;
    peer.mark(Mark.Owed);
    if (!shared) this.ackAtUs = AT_ONCE;
    else if (this.ackAtUs == NEVER) this.ackAtUs = nowUs + this.gatherUs();
  }

  /** The peer has everything up to `sequence`. Returns whether that ends a lapse. */
  takeAck(slot: u32, sequence: u32, nowUs: u64): bool {
    const peer = this.peer(slot);
    if (peer.sending == Sending.Nothing || !reaches(sequence, peer.head)) return false;
    const endsLapse = peer.sending == Sending.Lapse;
    const next = this.release(slot, sequence);
    this.adaptPace(peer.tries);
    peer.tries = 0;
    peer.sending = <u8>(next ? Sending.Frame : Sending.Nothing);
    if (next) peer.head = next.sequence;
    this.schedule(peer, !next ? NEVER : next.aired ? nowUs + this.timeoutUs(peer, 0) : nowUs);
    return endsLapse;
  }

  /** Sends the peer a notice in place of its frames, after which both ends send anew. */
  lapse(slot: u32): void {
    const peer = this.peer(slot);
    this.dropFrames(slot);
    peer.sending = <u8>Sending.Lapse;
    peer.head = this.nextSequence++;
    this.schedule(peer, AT_ONCE);
  }

  /** Whether the outbox can take any frame, if need be by `makeRoom`. */
  get hasRoom(): bool {
    return this.outbox.fits(this.mtu - TRAILER_BYTES) || this.findHog() != NONE;
  }

  /** Drops the frames of suspect peers until any frame fits. Returns whether one does. */
  makeRoom(): bool {
    while (!this.outbox.fits(this.mtu - TRAILER_BYTES)) {
      const slot = this.findHog();
      if (slot == NONE) return false;
      this.dropFrames(slot);
      this.evictions++;
    }
    return true;
  }

  /** Takes the inner protocol's frame out of `io`, and leaves there what is to go on air now, if anything. */
  send(io: Io): void {
    const isForAll = io.peer == BROADCAST;
    const first = isForAll ? 0 : this.neighbours.slotOf(io.peer);
    const end: i32 = isForAll ? this.neighbours.count : first + 1;
    const parcel = this.outbox.add(io, this.nextSequence++, isForAll ? BROADCAST : first);
    io.length = 0;
    if (first != NONE) for (let slot = first; slot < end; slot++) this.enqueue(this.peer(slot), parcel, io.timeUs);
    if (parcel.waiting == 0) return this.outbox.tidy(parcel);
    this.pause(io.timeUs);
    if (isForAll && this.canList(parcel.length)) this.transmit(LinkFrame.of(io), NONE, parcel, parcel.sequence);
    else this.sendDue(io);
  }

  /** Puts in `io` the frame or notice that has waited longest, if one is due. */
  sendDue(io: Io): void {
    while (io.length == 0 && this.dueUs <= io.timeUs) {
      let slot: u32 = 0;
      while (this.peer(slot).dueUs != this.dueUs) slot++;
      const peer = this.peer(slot);
      if (peer.silence >= this.maxTries) {
        this.giveUp(slot);
        continue;
      }
      // A notice takes less airtime than a frame.
      if (this.mayDrop && peer.seemsDead) this.dropFrames(slot);
      if (peer.tries > 0) this.retries++;
      const parcel = peer.sending == Sending.Frame ? this.outbox.find(slot, peer.head) : null;
      this.transmit(LinkFrame.of(io), slot, parcel, peer.head);
    }
  }

  /** Puts in `io` the acknowledgements that found no frame to ride on, if they are due. */
  sendAcks(io: Io): void {
    if (this.ackAtUs > io.timeUs) return;
    let slot: u32 = 0;
    while (!this.peer(slot).has(Mark.Owed)) slot++;
    const frame = LinkFrame.of(io);
    const isShared = this.owed >= BROADCAST_ACKS;
    frame.begin(EMPTY, isShared ? BROADCAST : this.neighbours.idAt(slot));
    frame.finish(0, 0, isShared ? this.appendOwedAcks(frame) : this.appendAck(frame, slot));
  }

  private enqueue(peer: Peer, parcel: Parcel, nowUs: u64): void {
    if (peer.has(Mark.Gone)) {
      // The frame is dropped, but it buys one more notice: that is how a healed link is found.
      peer.head = parcel.sequence;
      peer.silence = this.maxTries - 1;
      if (peer.dueUs == NEVER) this.schedule(peer, nowUs + this.timeoutUs(peer, 0));
      return;
    }
    parcel.waiting++;
    if (peer.sending != Sending.Nothing) return;
    peer.sending = <u8>Sending.Frame;
    peer.head = parcel.sequence;
    this.schedule(peer, nowUs);
  }

  /**
   * Sends `parcel`, or without one the notice of a lapse, to the peer in `slot`. It is a broadcast if others wait for the
   * same, or if `slot` is NONE.
   */
  private transmit(frame: LinkFrame, slot: i32, parcel: Parcel | null, sequence: u32): void {
    frame.begin(EMPTY, BROADCAST);
    let flags: u32 = Flag.Numbered;
    if (parcel) {
      frame.length = 0;
      frame.appendBytes(parcel.body, parcel.length);
      frame.rumors = parcel.rumors;
    }
    const sending = parcel ? Sending.Frame : Sending.Lapse;
    const count: u32 = this.neighbours.count;
    let addressees: u32 = 0;
    for (let other: u32 = 0; other < count; other++) addressees += <u32>this.awaits(other, sending, sequence);
    const needsList = addressees < count;
    const jitter = random().next();
    if (slot != NONE && (addressees == 1 || (needsList && !this.canList(frame.length)))) {
      frame.peer = <u16>this.neighbours.idAt(slot);
      this.backOff(this.peer(slot), frame.timeUs, jitter);
      frame.finish(flags, sequence, this.appendAck(frame, slot));
      return this.findDue();
    }
    const list = needsList ? frame.appendList(this.capacity) : null;
    for (let other: u32 = 0; other < count; other++) {
      if (!this.awaits(other, sending, sequence)) continue;
      if (list) LinkFrame.name(list, this.neighbours.idAt(other));
      if (this.peer(other).dueUs <= frame.timeUs) this.backOff(this.peer(other), frame.timeUs, jitter);
    }
    if (parcel) parcel.aired = true;
    flags |= (needsList ? Flag.Listed : 0) | (parcel ? Flag.ForAll : 0);
    frame.finish(flags | Flag.Shared, sequence, this.appendOwedAcks(frame));
    this.findDue();
  }

  @inline private awaits(slot: u32, sending: Sending, sequence: u32): bool {
    return this.peer(slot).head == sequence && this.peer(slot).sending == sending;
  }

  private canList(bodyLength: u32): bool {
    return bodyLength + listBytes(this.capacity) + TRAILER_BYTES <= this.mtu;
  }

  /** Peers that share a `jitter` fall due together, and so share the next try too. */
  private backOff(peer: Peer, nowUs: u64, jitter: u32): void {
    peer.dueUs = nowUs + this.timeoutUs(peer, jitter);
    if (peer.tries < this.maxTries) peer.tries++;
    peer.silence++;
  }

  /** Returns how many it appended: none for a peer from which nothing has been taken. */
  private appendAck(frame: LinkFrame, slot: u32): u32 {
    const peer = this.peer(slot);
    if (peer.has(Mark.Owed) && --this.owed == 0) this.ackAtUs = NEVER;
    peer.unmark(Mark.Owed);
    if (peer.isKnown) frame.appendAck(this.neighbours.idAt(slot), peer.latest);
    return <u32>peer.isKnown;
  }

  private appendOwedAcks(frame: LinkFrame): u32 {
    const room = frame.ackRoom(this.mtu);
    let appended: u32 = 0;
    for (let slot: u32 = 0; this.owed > 0 && appended < room; slot++) {
      if (this.peer(slot).has(Mark.Owed)) appended += this.appendAck(frame, slot);
    }
    return appended;
  }

  /** A peer that holds frames in the outbox and has lost its claim to them, or NONE. */
  private findHog(): i32 {
    for (let slot: u32 = 0; slot < this.neighbours.count; slot++) {
      const peer = this.peer(slot);
      const isSuspect = this.mayDrop && peer.isSuspect;
      // One that is heard but never answers would otherwise hold them for ever.
      if ((isSuspect || peer.tries >= this.maxTries) && this.firstNeeded(slot)) return slot;
    }
    return NONE;
  }

  private giveUp(slot: u32): void {
    const peer = this.peer(slot);
    this.dropFrames(slot);
    if (!peer.has(Mark.Gone)) this.giveUps++;
    peer.mark(Mark.Gone);
    this.schedule(peer, NEVER);
  }

  /** Replaces the peer's frames with a notice that bears the number of the last. */
  private dropFrames(slot: u32): void {
    const peer = this.peer(slot);
    for (let parcel = this.firstNeeded(slot); parcel; parcel = this.firstNeeded(slot)) {
      peer.sending = <u8>Sending.Lapse;
      peer.head = parcel.sequence;
      parcel.waiting--;
      this.outbox.tidy(parcel);
    }
  }

  /** Frees the peer's frames up to `sequence`, and returns the next. */
  private release(slot: u32, sequence: u32): Parcel | null {
    let parcel = this.firstNeeded(slot);
    while (parcel && reaches(sequence, parcel.sequence)) {
      const after = parcel.sequence + 1;
      parcel.waiting--;
      this.outbox.tidy(parcel);
      parcel = this.outbox.find(slot, after);
    }
    return parcel;
  }

  private firstNeeded(slot: u32): Parcel | null {
    const peer = this.peer(slot);
    if (peer.sending == Sending.Nothing) return null;
    return this.outbox.find(slot, peer.head + <u32>(peer.sending == Sending.Lapse));
  }

  private schedule(peer: Peer, dueUs: u64): void {
    const wasFirst = peer.dueUs == this.dueUs;
    peer.dueUs = dueUs;
    if (dueUs <= this.dueUs) this.dueUs = dueUs;
    else if (wasFirst) this.findDue();
  }

  private findDue(): void {
    let dueUs = NEVER;
    for (let slot: u32 = 0; slot < this.neighbours.count; slot++) dueUs = min(dueUs, this.peer(slot).dueUs);
    this.dueUs = dueUs;
  }

  @inline private get outbox(): Outbox {
    return region<Outbox>(changetype<usize>(this), this.outboxAt);
  }
}
