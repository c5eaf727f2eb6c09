// What EARS, SEARS and TEARS share: the paper's V, local steps, and messages that carry all of V.
//
// A frame is its type, room for its owner's header, a set of origins, and a piece for each: the value, and whatever the
// protocol notes about it. Pieces merge one by one, so a message is cut at the MTU and never put together again.

import { Bitset, NONE } from "../core/bitset";
import { Config } from "../core/config";
import { BROADCAST, Io } from "../core/io";
import { Bytes, region } from "../core/memory";
import { random } from "../core/random";
import { ValueStore } from "../core/value-store";
import { NodeSet } from "../rounds/node-set";
import { ceilDivide } from "../rounds/sizes";

export const enum Option {
  StepUs,
  Paper,
  Fanout,
  Countdown,
  Lifetime,
  Window,
}

export const enum Kind {
  Rumors,
  FirstLevel,
}

const MAX_STEP_US: u64 = (<u64>1) << 48;

/** An option that is a count. Any beyond 16 bits is as good as endless. */
export function countOption(config: Config, option: Option, fallback: u32): u32 {
  return <u32>min<u64>(config.option(option, fallback), u16.MAX_VALUE);
}

@unmanaged
export class Spreader {
  stepUs: u64;
  /** No step is taken before it. */
  protected stepAtUs: u64;
  private valuesAt: u32;
  private queueAt: u32;
  private originsAt: u32;
  protected pieceBytes: u32;
  /** Pieces that fit in a frame. */
  private room: u32;
  /** The origin at which the message under way goes on, or 0 between messages. */
  private cursor: u32;
  protected addressee: u32;
  protected nodes: u32;
  protected id: u32;
  /** Messages a step. */
  protected fanout: u32;
  private hasOwnStep: bool;
  protected mustBroadcast: bool;

  protected sharedSize(config: Config): u32 {
    return ValueStore.sizeFor(config) + Bitset.sizeFor(config.capacity);
  }

  /** A frame of one piece, less the owner's header. */
  protected frameBytes(config: Config, noteBytes: u32): u32 {
    return 1 + Bitset.sizeFor(config.capacity) + config.valueBytes + noteBytes;
  }

  /** Lays the shared parts out from offset `at`, and returns the offset after them. */
  protected initShared(config: Config, at: u32, headerBytes: u32, noteBytes: u32): u32 {
    const setBytes = Bitset.sizeFor(config.capacity);
    this.nodes = config.capacity;
    this.id = config.id;
    this.originsAt = 1 + headerBytes;
    this.pieceBytes = config.valueBytes + noteBytes;
    this.room = this.pieceBytes == 0 ? this.nodes : (config.mtu - this.originsAt - setBytes) / this.pieceBytes;
    this.hasOwnStep = config.option(Option.StepUs, 0) != 0;
    this.stepUs = config.option(Option.StepUs, <u64>config.frameUs * ceilDivide(this.nodes, this.room));
    this.valuesAt = at;
    this.queueAt = at + ValueStore.sizeFor(config);
    this.values.init(config);
    return this.queueAt + setBytes;
  }

  /** On one channel a step must last for every node's messages, and nodes should not all take it at once. */
  protected slowSteps(): void {
    if (!this.hasOwnStep) {
      this.stepUs = min(min(this.stepUs * this.nodes, MAX_STEP_US) * min(this.fanout, this.nodes), MAX_STEP_US);
    }
    this.stepAtUs += (this.stepUs * random().below(256)) >> 8;
  }

  protected clearShared(): void {
    this.values.known.clear(this.nodes);
    this.values.count = 0;
    this.queue.clear(this.nodes);
    this.cursor = 0;
    this.mustBroadcast = false;
  }

  @inline get values(): ValueStore {
    return region<ValueStore>(changetype<usize>(this), this.valuesAt);
  }

  @inline get hasStarted(): bool {
    return this.values.known.has(this.id);
  }

  @inline isPeer(id: u32): bool {
    return id < this.nodes && id != this.id;
  }

  /** Frames to `peer` may have been lost. One message makes up for them all. */
  forgetPeer(peer: u32): void {
    if (this.values.count > 0) this.queue.add(peer);
  }

  /** Whether the frame has a piece for each origin that it names, and nothing else. */
  protected holdsPieces(io: Io): bool {
    const piecesAt = this.originsAt + Bitset.sizeFor(this.nodes);
    if (io.length < piecesAt || !this.originsIn(io).isWithin(this.nodes)) return false;
    return io.length == piecesAt + this.originsIn(io).count(this.nodes) * this.pieceBytes;
  }

  @inline protected originsIn(io: Io): NodeSet {
    return changetype<NodeSet>(io.data.from(this.originsAt));
  }

  @inline protected piecesIn(io: Io): Bytes {
    return io.data.from(this.originsAt + Bitset.sizeFor(this.nodes));
  }

  /** The nodes that are due a message. */
  @inline protected get queue(): NodeSet {
    return region<NodeSet>(changetype<usize>(this), this.queueAt);
  }

  @inline protected get isBetweenMessages(): bool {
    return this.cursor == 0;
  }

  protected get isSending(): bool {
    return !this.isBetweenMessages || this.mustBroadcast || !this.queue.isEmpty(this.nodes);
  }

  /** Writes the next frame of the next message, all but the notes. Call it only while `isSending`. */
  protected writeRumors(io: Io): void {
    if (this.isBetweenMessages) {
      this.addressee = this.mustBroadcast ? BROADCAST : this.queue.after(this.id, this.nodes);
      if (!this.mustBroadcast) this.queue.remove(this.addressee);
      this.mustBroadcast = false;
    }
    this.beginFrame(io, Kind.Rumors, this.addressee);
    const known = changetype<NodeSet>(this.values.known);
    let origin = known.next(this.cursor, this.nodes);
    for (; origin != NONE && io.rumors < this.room; origin = known.next(origin + 1, this.nodes)) this.push(io, origin);
    this.cursor = max(origin, 0);
  }

  protected beginFrame(io: Io, kind: Kind, destination: u32): void {
    io.begin(kind, destination);
    this.originsIn(io).clear(this.nodes);
    io.length = this.originsAt + Bitset.sizeFor(this.nodes);
  }

  @inline protected push(io: Io, origin: u32): void {
    const values = this.values;
    this.originsIn(io).add(origin);
    if (values.valueBytes > 0) io.data.from(io.length).copyFrom(values.valueOf(origin), values.valueBytes);
    io.length += this.pieceBytes;
    io.rumors++;
  }
}
