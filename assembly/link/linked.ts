// Any protocol that assumes lossless links, behind the reliable link. See docs/link.md.

import { NONE } from "../core/bitset";
import { AT_ONCE } from "../core/clock";
import { Config } from "../core/config";
import { Io } from "../core/io";
import { aligned, region } from "../core/memory";
import { Fault, OK } from "../core/status";
import { Fragmenter } from "./fragmenter";
import { Link } from "./link";
import { FRAGMENT_HEADER_BYTES, Fragment } from "./reassembly";
import { EMPTY, Flag, LinkFrame, TRAILER_BYTES } from "./trailer";

const LINKED_ID: u32 = 1 << 16;

const enum Option {
  Tries = 10,
  Frames = 11,
}

const DEFAULT_TRIES: u64 = 24;
const DEFAULT_FRAMES: u64 = 4;
const MAX_STATE_BYTES: u64 = 1 << 30;

/**
 * `P` may have these methods too:
 * - `forgetPeer(id)`: frames to or from that neighbour may have been lost, so send anew what it needs.
 * - `shareChannel()`: called after `init`, to say that all nodes take turns on one channel.
 * - `leastMtu(config)`: the least MTU that it can work with. Where frames are smaller, its messages go in fragments.
 *
 * If its `receive` returns Busy, the frame stays unacknowledged, and so comes again.
 */
@unmanaged
export class Linked<P> {
  private linkAt: u32;
  /** 0 if every message fits in a frame. */
  private fragmenterAt: u32;

  moduleId(): u32 {
    return this.inner.moduleId() | LINKED_ID;
  }

  stateSize(config: Config): i32 {
    if (config.mtu <= TRAILER_BYTES) return Fault.MtuTooSmall;
    const messageBytes = this.messageBytes(config);
    let fragmenterSize: u32 = 0;
    if (this.needsFragments(config)) {
      if (config.mtu <= TRAILER_BYTES + FRAGMENT_HEADER_BYTES) return Fault.MtuTooSmall;
      if (messageBytes > u16.MAX_VALUE) return Fault.OverLimit;
      fragmenterSize = Fragmenter.sizeFor(messageBytes);
    }
    const innerSize = this.innerSize(config);
    if (innerSize < 0) return innerSize;
    const linkAt = offsetof<Linked<P>>() + aligned(innerSize, 8) + fragmenterSize;
    const size = Link.sizeFor(config, this.frames(config)) + linkAt;
    const isOver = this.frames(config) > u16.MAX_VALUE || config.option(Option.Tries, 0) > u8.MAX_VALUE;
    return isOver || size > MAX_STATE_BYTES ? Fault.OverLimit : <i32>size;
  }

  init(config: Config, nowUs: u64): void {
    const inner = this.inner;
    const mtu = config.mtu;
    const frameUs = config.frameUs;
    const messageBytes = this.messageBytes(config);
    let messageFrames: u64 = 1;
    this.linkAt = offsetof<Linked<P>>() + aligned(this.innerSize(config), 8);
    if (this.needsFragments(config)) {
      this.fragmenterAt = this.linkAt;
      this.linkAt += Fragmenter.sizeFor(messageBytes);
      messageFrames = this.fragmenter.init(config, messageBytes);
    }
    const tries = <u32>config.option(Option.Tries, DEFAULT_TRIES);
    this.link.init(config, <u32>this.frames(config), tries, isDefined(inner.forgetPeer));
    // The inner protocol sees a radio whose frames are its messages.
    config.mtu = messageBytes;
    config.frameUs = <u32>min<u64>(messageFrames * frameUs, u32.MAX_VALUE);
    inner.init(config, nowUs);
    config.mtu = mtu;
    config.frameUs = frameUs;
    if (isDefined(inner.shareChannel)) inner.shareChannel();
  }

  resume(nowUs: u64): i32 {
    const inner = this.inner;
    this.link.beginLife(true);
    if (isDefined(inner.resume)) return inner.resume(nowUs);
    return OK;
  }

  submit(io: Io): i32 {
    return this.inner.submit(io);
  }

  receive(io: Io): i32 {
    const link = this.link;
    const frame = LinkFrame.of(io);
    const bodyLength = frame.check(link.capacity);
    if (bodyLength == 0) return Fault.BadFrame;
    const id = io.peer;
    const slot = link.neighbours.slotOf(id);
    if (slot == NONE) return Fault.UnknownPeer;

    const peer = link.peer(slot);
    let status = OK;
    let lostFrames = false;
    if (frame.has(Flag.Numbered)) {
      const sequence = frame.sequence;
      const isNext = frame.has(Flag.ForAll) && peer.isKnown && sequence == peer.latest + 1;
      if (isNext || frame.addresses(link.id, bodyLength)) {
        const isNew = peer.isNew(sequence);
        const isLapse = frame.holds(EMPTY);
        if (isNew && !isLapse) status = this.deliver(io, bodyLength);
        if (status == Fault.Busy) status = OK;
        else if (status < 0) return status;
        else lostFrames = (peer.take(sequence) || isLapse) && isNew;
        link.oweAck(peer, frame.has(Flag.Shared), io.timeUs);
      }
    }
    const ack = frame.ackFor(link.id);
    if (ack && link.takeAck(slot, ack.sequence, io.timeUs)) lostFrames = true;
    link.hear(peer, io.timeUs);
    const inner = this.inner;
    if (isDefined(inner.forgetPeer)) {
      if (lostFrames) inner.forgetPeer(id);
    }
    return status;
  }

  /** Old frames go first, so that new ones are built late and full. Acknowledgements go last, as they may get a ride. */
  poll(io: Io): i32 {
    const link = this.link;
    let status = OK;
    link.sendDue(io);
    while (io.length == 0 && this.innerDeadline() <= io.timeUs && link.makeRoom()) {
      io.rumors = 0;
      status |= this.isFragmenting ? this.pollFragment(io) : this.inner.poll(io);
      if (status < 0 || io.length == 0) break;
      link.send(io);
    }
    if (status >= 0 && io.length == 0) link.sendAcks(io);
    return status;
  }

  nextDeadline(): u64 {
    const linkUs = this.link.deadlineUs;
    const innerUs = this.innerDeadline();
    return innerUs < linkUs && this.link.hasRoom ? innerUs : linkUs;
  }

  read(io: Io): i32 {
    return this.inner.read(io);
  }

  takeChange(): i32 {
    return this.inner.takeChange();
  }

  counter(which: u32): u32 {
    return this.inner.counter(which) + this.link.counter(which);
  }

  private innerDeadline(): u64 {
    const isSending = this.isFragmenting && this.fragmenter.isSending;
    return max(isSending ? AT_ONCE : this.inner.nextDeadline(), this.link.openAtUs);
  }

  private pollFragment(io: Io): i32 {
    const fragmenter = this.fragmenter;
    let status = OK;
    if (!fragmenter.isSending) {
      const message = fragmenter.draft(io.timeUs);
      status = this.inner.poll(message);
      if (message.length > 0) fragmenter.address(this.link);
    }
    if (fragmenter.isSending) fragmenter.writeNext(Fragment.of(io), this.link);
    return status;
  }

  private deliver(io: Io, bodyLength: u32): i32 {
    const length = io.length;
    io.length = bodyLength;
    const status = this.isFragmenting ? this.deliverFragment(Fragment.of(io)) : this.inner.receive(io);
    io.length = length;
    return status;
  }

  private deliverFragment(fragment: Fragment): i32 {
    const fragmenter = this.fragmenter;
    if (!fragmenter.isFragment(fragment)) return Fault.BadFrame;
    if (fragmenter.isBusyFor(fragment)) return Fault.Busy;
    const message = fragmenter.add(fragment, this.link);
    // The frame was sound and has been taken, even if the message that it completes is refused.
    return message ? max(this.inner.receive(message), OK) : OK;
  }

  private innerSize(config: Config): i32 {
    const mtu = config.mtu;
    config.mtu = this.messageBytes(config);
    const size = this.inner.stateSize(config);
    config.mtu = mtu;
    return size;
  }

  /** The inner protocol's MTU. */
  private messageBytes(config: Config): u32 {
    const inner = this.inner;
    if (isDefined(inner.leastMtu)) return max(inner.leastMtu(config), config.mtu - TRAILER_BYTES);
    return config.mtu - TRAILER_BYTES;
  }

  // This and the next are constant for a protocol without `leastMtu`, so its module carries none of the fragmenter.
  @inline private needsFragments(config: Config): bool {
    const inner = this.inner;
    return isDefined(inner.leastMtu) && this.messageBytes(config) > config.mtu - TRAILER_BYTES;
  }

  @inline private get isFragmenting(): bool {
    const inner = this.inner;
    return isDefined(inner.leastMtu) && this.fragmenterAt != 0;
  }

  private frames(config: Config): u64 {
    return config.option(Option.Frames, DEFAULT_FRAMES);
  }

  @inline private get inner(): P {
    return region<P>(changetype<usize>(this), offsetof<Linked<P>>());
  }

  @inline private get fragmenter(): Fragmenter {
    return region<Fragmenter>(changetype<usize>(this), this.fragmenterAt);
  }

  @inline private get link(): Link {
    return region<Link>(changetype<usize>(this), this.linkAt);
  }
}
