// Any protocol, with messages larger than the MTU. See docs/link.md.

import { Bitset, NONE } from "../core/bitset";
import { AT_ONCE, NEVER } from "../core/clock";
import { Config } from "../core/config";
import { BROADCAST, Io } from "../core/io";
import { aligned, region } from "../core/memory";
import { Neighbours } from "../core/neighbours";
import { Counter, Fault, OK } from "../core/status";
import { FRAGMENT, FRAGMENT_HEADER_BYTES, Fragment, Reassembly } from "./reassembly";

const BUFFERS: u32 = 2;
/** A sender keeps its buffer through this many frame times a neighbour, which outlasts the link's longest timeout. */
const PATIENCE_FRAMES: u64 = 64;
const PATIENCE_EXTRA_NEIGHBOURS: u64 = 8;

/**
 * `P` has two more methods:
 * - `largestMessage(config)`: the least MTU that it can work with. Where the real one is that large, this layer only
 *   passes calls on, and has no buffers.
 * - `forgetPeer(id)`: a message to that neighbour may have been lost, so send anew what it needs.
 */
@unmanaged
export class Fragmented<P> {
  private patienceUs: u64;
  private mtu: u32;
  /** 0 if every message fits in a frame. */
  private largestBytes: u32;
  private buffersAt: u32;
  private lostAt: u32;
  private overflows: u32;
  /** How much of the outgoing message its present addressee has been sent. */
  private sentBytes: u32;
  private number: u16;
  private addresseeSlot: u16;
  private addresseesLeft: u16;
  private id: u16;

  moduleId(): u32 {
    return this.inner.moduleId();
  }

  stateSize(config: Config): i32 {
    const largestBytes = this.inner.largestMessage(config);
    if (largestBytes <= config.mtu) {
      const size = this.inner.stateSize(config);
      return size < 0 ? size : offsetof<Fragmented<P>>() + size;
    }
    if (config.mtu <= FRAGMENT_HEADER_BYTES) return Fault.MtuTooSmall;
    if (largestBytes > u16.MAX_VALUE) return Fault.OverLimit;
    const mtu = config.mtu;
    config.mtu = largestBytes;
    const size = this.inner.stateSize(config);
    config.mtu = mtu;
    const tables = Neighbours.sizeFor(config) + Bitset.sizeFor(config.slots);
    const own = offsetof<Fragmented<P>>() + (BUFFERS + 1) * Reassembly.sizeFor(largestBytes) + tables;
    return size < 0 ? size : <u32>own + aligned(size, 8);
  }

  init(config: Config, nowUs: u64): void {
    const largestBytes = this.inner.largestMessage(config);
    if (largestBytes <= config.mtu) return this.inner.init(config, nowUs);
    const frameUs = config.frameUs;
    this.mtu = config.mtu;
    this.id = config.id;
    this.largestBytes = largestBytes;
    this.patienceUs = PATIENCE_FRAMES * (PATIENCE_EXTRA_NEIGHBOURS + config.neighbourCount) * frameUs;
    // The inner protocol sees a radio with larger and slower frames.
    config.mtu = largestBytes;
    config.frameUs = <u32>min<u64>(<u64>frameUs * (1 + largestBytes / this.partBytes), u32.MAX_VALUE);
    this.buffersAt = offsetof<Fragmented<P>>() + aligned(this.inner.stateSize(config), 8);
    this.inner.init(config, nowUs);
    config.mtu = this.mtu;
    config.frameUs = frameUs;
    this.lostAt = this.buffersAt + (BUFFERS + 1) * Reassembly.sizeFor(largestBytes) + Neighbours.sizeFor(config);
    this.neighbours.init(config);
  }

  resume(nowUs: u64): i32 {
    const inner = this.inner;
    if (isDefined(inner.resume)) return inner.resume(nowUs);
    return OK;
  }

  shareChannel(): void {
    const inner = this.inner;
    if (isDefined(inner.shareChannel)) inner.shareChannel();
  }

  forgetPeer(peer: u32): void {
    this.inner.forgetPeer(peer);
  }

  submit(io: Io): i32 {
    return this.inner.submit(io);
  }

  /** The link holds back a message that finds no buffer. Without the link it is lost, and asked for again. */
  isBusyFor(io: Io): bool {
    const fragment = Fragment.of(io);
    if (!this.isFragment(io) || fragment.reportsLoss || fragment.offset > 0) return false;
    return !this.bufferOf(io.peer) && this.idlest.freeAtUs > io.timeUs;
  }

  receive(io: Io): i32 {
    if (!this.isFragment(io)) return this.inner.receive(io);
    const slot = this.neighbours.slotOf(io.peer);
    if (slot == NONE) return Fault.UnknownPeer;
    const fragment = Fragment.of(io);
    if (fragment.reportsLoss) {
      this.inner.forgetPeer(io.peer);
      return OK;
    }
    const buffer = fragment.offset == 0 ? this.claimBuffer(fragment) : this.bufferOf(io.peer);
    if (!buffer || !buffer.expects(fragment)) {
      if (buffer) buffer.freeAtUs = 0;
      this.noteLoss(slot);
      return OK;
    }
    const isWhole = buffer.add(fragment);
    buffer.freeAtUs = isWhole ? 0 : io.timeUs + this.patienceUs;
    // The frame was sound and has been taken, even if the message that it completes is refused.
    return isWhole ? max(this.inner.receive(buffer.message), OK) : OK;
  }

  poll(io: Io): i32 {
    if (this.largestBytes == 0) return this.inner.poll(io);
    if (this.reportAtUs <= io.timeUs) {
      const slot = this.lost.first(this.neighbours.count);
      this.lost.remove(slot);
      io.begin(FRAGMENT, this.neighbours.idAt(slot));
      return OK;
    }
    const status = this.addresseesLeft == 0 ? this.pollInner(io) : OK;
    if (this.addresseesLeft > 0) this.sendFragment(Fragment.of(io));
    return status;
  }

  nextDeadline(): u64 {
    if (this.largestBytes == 0) return this.inner.nextDeadline();
    return this.addresseesLeft > 0 ? AT_ONCE : min(this.inner.nextDeadline(), this.reportAtUs);
  }

  read(io: Io): i32 {
    return this.inner.read(io);
  }

  takeChange(): i32 {
    return this.inner.takeChange();
  }

  counter(which: u32): u32 {
    return this.inner.counter(which) + (which == Counter.Overflows ? this.overflows : 0);
  }

  private pollInner(io: Io): i32 {
    const message = this.outgoing;
    message.timeUs = io.timeUs;
    message.length = message.rumors = 0;
    const status = this.inner.poll(message);
    if (message.length <= this.mtu) {
      io.appendBytes(message.data, message.length);
      io.peer = message.peer;
      io.rumors = message.rumors;
      return status;
    }
    // A broadcast goes to one neighbour after another. Sent to all at once, two could each wait for a buffer that the
    // other holds.
    const count: u32 = this.neighbours.count;
    const slot = message.peer == BROADCAST && count > 0 ? this.id % count : this.neighbours.slotOf(message.peer);
    this.addresseeSlot = <u16>slot;
    this.addresseesLeft = <u16>(message.peer == BROADCAST ? count : <u32>(slot != NONE));
    this.number++;
    return status;
  }

  private sendFragment(fragment: Fragment): void {
    const message = this.outgoing;
    const partBytes = min(this.partBytes, message.length - this.sentBytes);
    fragment.write(this.neighbours.idAt(this.addresseeSlot), message, this.number, this.sentBytes, partBytes);
    this.sentBytes += partBytes;
    if (this.sentBytes < message.length) return;
    this.sentBytes = 0;
    this.addresseesLeft--;
    this.addresseeSlot = (this.addresseeSlot + 1) % this.neighbours.count;
  }

  /** The sender's own buffer, an empty one, or one whose sender has long been silent. */
  private claimBuffer(fragment: Fragment): Reassembly | null {
    let buffer = this.bufferOf(fragment.peer);
    if (!buffer) buffer = this.idlest;
    if (buffer.freeAtUs > fragment.timeUs && buffer.message.peer != fragment.peer) return null;
    if (buffer.isInUse) this.noteLoss(this.neighbours.slotOf(buffer.message.peer));
    buffer.begin(fragment);
    return buffer;
  }

  private noteLoss(slot: u32): void {
    if (!this.lost.has(slot)) this.overflows++;
    this.lost.add(slot);
  }

  /** Losses are reported once there is a buffer for what the senders will send anew. */
  private get reportAtUs(): u64 {
    return this.lost.first(this.neighbours.count) == NONE ? NEVER : this.idlest.freeAtUs;
  }

  private isFragment(io: Io): bool {
    return this.largestBytes > 0 && io.holds(FRAGMENT) && Fragment.of(io).isWellFormed(this.largestBytes);
  }

  private bufferOf(sender: u32): Reassembly | null {
    for (let index: u32 = 0; index < BUFFERS; index++) {
      const buffer = this.buffer(index);
      if (buffer.isInUse && buffer.message.peer == sender) return buffer;
    }
    return null;
  }

  private get idlest(): Reassembly {
    let idlest = this.buffer(0);
    for (let index: u32 = 1; index < BUFFERS; index++) {
      if (this.buffer(index).freeAtUs < idlest.freeAtUs) idlest = this.buffer(index);
    }
    return idlest;
  }

  @inline private get partBytes(): u32 {
    return this.mtu - FRAGMENT_HEADER_BYTES;
  }

  @inline private get inner(): P {
    return region<P>(changetype<usize>(this), offsetof<Fragmented<P>>());
  }

  private buffer(index: u32): Reassembly {
    return region<Reassembly>(changetype<usize>(this), this.buffersAt + index * Reassembly.sizeFor(this.largestBytes));
  }

  @inline private get outgoing(): Io {
    return this.buffer(BUFFERS).message;
  }

  @inline private get neighbours(): Neighbours {
    return changetype<Neighbours>(this.buffer(BUFFERS + 1));
  }

  /** The neighbours that have yet to be told of a lost message. */
  @inline private get lost(): Bitset {
    return region<Bitset>(changetype<usize>(this), this.lostAt);
  }
}
