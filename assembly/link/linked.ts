// Any protocol that assumes lossless links, behind the reliable link. See docs/link.md.

import { NONE } from "../core/bitset";
import { Config } from "../core/config";
import { Io } from "../core/io";
import { aligned, region } from "../core/memory";
import { Fault, OK } from "../core/status";
import { Link } from "./link";
import { EMPTY, Flag, LinkFrame, TRAILER_BYTES } from "./trailer";

const LINKED_ID: u32 = 1 << 16;

const enum Option {
  Tries = 10,
  Frames = 11,
}

const DEFAULT_TRIES: u64 = 24;
const DEFAULT_FRAMES: u32 = 4;
const MAX_STATE_BYTES: u64 = 1 << 30;

/**
 * `P` may have these methods too:
 * - `forgetPeer(id)`: frames to or from that neighbour may have been lost, so send anew what it needs.
 * - `linkFrames(config)`: how many full frames the outbox should hold by default.
 * - `shareChannel()`: called after `init`, to say that all nodes take turns on one channel.
 * - `isBusyFor(io)`: leave this frame unacknowledged, so that it comes again.
 */
@unmanaged
export class Linked<P> {
  /** Eight bytes wide, so that the inner protocol stays aligned. */
  private linkAt: u64;

  moduleId(): u32 {
    return this.inner.moduleId() | LINKED_ID;
  }

  stateSize(config: Config): i32 {
    if (config.mtu <= TRAILER_BYTES) return Fault.MtuTooSmall;
    const innerSize = this.innerSize(config);
    if (innerSize < 0) return innerSize;
    const size = Link.sizeFor(config, this.frames(config)) + aligned(innerSize, 8) + offsetof<Linked<P>>();
    const isOver = this.frames(config) > u16.MAX_VALUE || config.option(Option.Tries, 0) > u8.MAX_VALUE;
    return isOver || size > MAX_STATE_BYTES ? Fault.OverLimit : <i32>size;
  }

  init(config: Config, nowUs: u64): void {
    const inner = this.inner;
    this.linkAt = offsetof<Linked<P>>() + aligned(this.innerSize(config), 8);
    const tries = <u32>config.option(Option.Tries, DEFAULT_TRIES);
    this.link.init(config, <u32>this.frames(config), tries, isDefined(inner.forgetPeer));
    config.mtu -= TRAILER_BYTES;
    inner.init(config, nowUs);
    config.mtu += TRAILER_BYTES;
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
      status |= this.inner.poll(io);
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
    return max(this.inner.nextDeadline(), this.link.openAtUs);
  }

  private deliver(io: Io, bodyLength: u32): i32 {
    const inner = this.inner;
    const length = io.length;
    io.length = bodyLength;
    let isBusy = false;
    if (isDefined(inner.isBusyFor)) isBusy = inner.isBusyFor(io);
    const status = isBusy ? Fault.Busy : inner.receive(io);
    io.length = length;
    return status;
  }

  private innerSize(config: Config): i32 {
    config.mtu -= TRAILER_BYTES;
    const size = this.inner.stateSize(config);
    config.mtu += TRAILER_BYTES;
    return size;
  }

  private frames(config: Config): u64 {
    const inner = this.inner;
    if (isDefined(inner.linkFrames)) return config.option(Option.Frames, max<u32>(1, inner.linkFrames(config)));
    return config.option(Option.Frames, DEFAULT_FRAMES);
  }

  @inline private get inner(): P {
    return region<P>(changetype<usize>(this), offsetof<Linked<P>>());
  }

  @inline private get link(): Link {
    return region<Link>(changetype<usize>(this), <u32>this.linkAt);
  }
}
