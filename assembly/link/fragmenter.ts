// Messages larger than the MTU, in three buffers. This relies on the link for order, and to hold back a message that
// finds no buffer.

import { Config } from "../core/config";
import { BROADCAST, Io } from "../core/io";
import { aligned, region } from "../core/memory";
import { Link } from "./link";
import { FRAGMENT, FRAGMENT_HEADER_BYTES, Fragment, Reassembly } from "./reassembly";
import { TRAILER_BYTES } from "./trailer";

const INCOMING: u32 = 2;
/** A silent sender keeps its buffer for this many frame times a neighbour. By then its link has dropped the rest. */
const PATIENCE_FRAMES: u64 = 64;
const PATIENCE_EXTRA_NEIGHBOURS: u64 = 8;

@unmanaged
export class Fragmenter {
  private patienceUs: u64;
  private partBytes: u32;
  private largestBytes: u32;
  /** How much of the outgoing message its present addressee has been sent. */
  private sentBytes: u32;
  private number: u16;
  private addresseesLeft: u16;

  static sizeFor(largestBytes: u32): u32 {
    return aligned(offsetof<Fragmenter>(), 8) + (INCOMING + 1) * Reassembly.sizeFor(largestBytes);
  }

  /** Returns how many frames the largest message takes. */
  init(config: Config, largestBytes: u32): u32 {
    this.largestBytes = largestBytes;
    this.partBytes = config.mtu - TRAILER_BYTES - FRAGMENT_HEADER_BYTES;
    this.patienceUs = PATIENCE_FRAMES * (PATIENCE_EXTRA_NEIGHBOURS + config.neighbourCount) * config.frameUs;
    return (largestBytes + this.partBytes - 1) / this.partBytes;
  }

  isFragment(io: Io): bool {
    return io.holds(FRAGMENT) && Fragment.of(io).isWellFormed(this.largestBytes);
  }

  isBusyFor(fragment: Fragment): bool {
    return fragment.offset == 0 && !this.bufferOf(fragment.peer) && this.idlest.freeAtUs > fragment.timeUs;
  }

  /** Takes a fragment for which it is not busy, and returns the message that this completes, if any. */
  add(fragment: Fragment, link: Link): Io | null {
    let buffer = this.bufferOf(fragment.peer);
    if (fragment.offset == 0) {
      if (!buffer) {
        buffer = this.idlest;
        // This is the only loss that the sender's link would not know of.
        if (buffer.isInUse) link.lapse(link.neighbours.slotOf(buffer.message.peer));
      }
      buffer.begin(fragment);
    }
    if (!buffer) return null;
    buffer.freeAtUs = 0;
    if (!buffer.expects(fragment)) return null;
    if (buffer.add(fragment)) return buffer.message;
    buffer.freeAtUs = fragment.timeUs + this.patienceUs;
    return null;
  }

  @inline get isSending(): bool {
    return this.addresseesLeft > 0;
  }

  /** An empty block for the protocol to write its next message in. `address` then starts it on its way. */
  draft(nowUs: u64): Io {
    const message = this.outgoing;
    message.timeUs = nowUs;
    message.length = message.rumors = 0;
    return message;
  }

  /** A broadcast goes to one neighbour after another. Sent to all at once, two could each hold a buffer that the other needs. */
  address(link: Link): void {
    this.addresseesLeft = this.isForAll(link) ? link.neighbours.count : 1;
    this.number++;
  }

  /** Call it only while `isSending`. */
  writeNext(fragment: Fragment, link: Link): void {
    const message = this.outgoing;
    const partBytes = min(this.partBytes, message.length - this.sentBytes);
    let addressee: u32 = message.peer;
    if (this.isForAll(link))
      addressee = link.neighbours.idAt((<u32>link.id + this.addresseesLeft) % link.neighbours.count);
    fragment.write(addressee, message, this.number, this.sentBytes, partBytes);
    this.sentBytes += partBytes;
    if (this.sentBytes < message.length) return;
    this.sentBytes = 0;
    this.addresseesLeft--;
  }

  @inline private isForAll(link: Link): bool {
    return this.outgoing.peer == BROADCAST && link.neighbours.count > 0;
  }

  private bufferOf(sender: u32): Reassembly | null {
    for (let index: u32 = 0; index < INCOMING; index++) {
      const buffer = this.buffer(index);
      if (buffer.isInUse && buffer.message.peer == sender) return buffer;
    }
    return null;
  }

  private get idlest(): Reassembly {
    let idlest = this.buffer(0);
    for (let index: u32 = 1; index < INCOMING; index++) {
      if (this.buffer(index).freeAtUs < idlest.freeAtUs) idlest = this.buffer(index);
    }
    return idlest;
  }

  private buffer(index: u32): Reassembly {
    const at = aligned(offsetof<Fragmenter>(), 8) + index * Reassembly.sizeFor(this.largestBytes);
    return region<Reassembly>(changetype<usize>(this), at);
  }

  @inline private get outgoing(): Io {
    return this.buffer(INCOMING).message;
  }
}
