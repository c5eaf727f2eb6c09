import { Bitset, NONE } from "../../core/bitset";
import { Config } from "../../core/config";
import { Io } from "../../core/io";
import { Bytes, Row, aligned, region } from "../../core/memory";
import { mix } from "../../core/random";
import { CHANGED, Counter, Fault, OK, PERSIST } from "../../core/status";
import { nextInTurn } from "./rota";

/** State is saved whenever the node's own version enters a new block of this many, so one stride clears a stale counter. */
const STRIDE: u32 = 256;
/** How often a node outbids other values under its id, each time that it publishes. Then it yields, and a fight ends. */
const BIDS: u8 = 8;

export function idBytesFor(capacity: u32): u32 {
  return capacity > 256 ? 2 : 1;
}

/** How a received value compares with the one that was held. */
export const enum Age {
  Older,
  Same,
  Newer,
}

/** What is held of one origin. */
@unmanaged
export class Holding {
  version: u32;
  /** Of the origin, the version and the value. 0 while the holding is not shared. */
  hash: u32;

  @inline get value(): Bytes {
    return region<Bytes>(changetype<usize>(this), offsetof<Holding>());
  }
}

/**
 * The latest known value of each origin, and the numbering of this node's own. Versions are 32-bit serial numbers
 * (RFC 1982), and the greater value breaks a tie, so all nodes order any two values alike.
 */
@unmanaged
export class Replica {
  /** The sum of every holding's hash. Two replicas with one digest hold the same values. */
  digest: u32;
  /** Every version so far, ORed together: it says how wide a version must be on air. */
  versionBits: u32;
  /** Signs that another node uses this one's id. */
  conflicts: u32;
  /** The width of an id on air. */
  idBytes: u32;
  idMask: u32;
  /** How many groups of marks there are. */
  groups: u32;
  private status: i32;
  private holdingBytes: u32;
  private unreportedAt: u32;
  private holdingsAt: u32;
  id: u16;
  capacity: u16;
  valueBytes: u16;
  private count: u16;
  private bidsLeft: u8;
  /** The mesh may hold a later version of this node's value than the node does. */
  private mayBeStale: bool;
  /** The node's own value can be read, but has no version yet and is not shared. */
  withholds: bool;

  static sizeFor(config: Config, valueBytes: u32): u32 {
    const holdings = config.capacity * (<u32>offsetof<Holding>() + aligned(valueBytes, 4));
    return MARKS_AT + 3 * Bitset.sizeFor(config.capacity) + holdings;
  }

  init(config: Config, valueBytes: u32): void {
    const setBytes = Bitset.sizeFor(config.capacity);
    this.id = config.id;
    this.capacity = config.capacity;
    this.valueBytes = <u16>valueBytes;
    this.idBytes = idBytesFor(config.capacity);
    this.idMask = (1 << (8 * this.idBytes)) - 1;
    this.groups = (<u32>config.capacity + 7) >> 3;
    this.holdingBytes = offsetof<Holding>() + aligned(valueBytes, 4);
    this.unreportedAt = MARKS_AT + 2 * setBytes;
    this.holdingsAt = this.unreportedAt + setBytes;
    this.own.version = config.firstCount(0);
  }

  /** The state may be old. Its own value is no longer defended, because the mesh may hold one that followed it. */
  resume(): void {
    if (this.withholds) this.release();
    this.bidsLeft = 0;
    this.mayBeStale = true;
  }

  /**
   * Two bits an origin, eight origins a group: the low bits in one byte and the high bits in the next. 0 stands for no
   * value, and 1 to 3 for the version modulo 3.
   */
  @inline get marks(): Row<u16> {
    return region<Row<u16>>(changetype<usize>(this), MARKS_AT);
  }

  @inline holdingOf(origin: u32): Holding {
    return region<Holding>(changetype<usize>(this), this.holdingsAt + origin * this.holdingBytes);
  }

  get own(): Holding {
    return this.holdingOf(this.id);
  }

  @inline shares(origin: u32): bool {
    return this.holdingOf(origin).hash != 0;
  }

  @inline get isFull(): bool {
    return this.count == this.capacity;
  }

  has(origin: u32): bool {
    return origin < this.capacity && (this.shares(origin) || (origin == this.id && this.withholds));
  }

  /** Takes the node's own value. Others learn of it after `release`. */
  write(value: Bytes): void {
    this.show(this.id, this.own, value);
    this.withholds = true;
    this.bidsLeft = BIDS;
  }

  release(): void {
    this.number(this.own.version + (this.mayBeStale ? STRIDE : 1));
  }

  /** Keeps the later of a received value and the held one. Newer means that the holding has changed. */
  merge(origin: u32, version: u32, value: Bytes): Age {
    const holding = this.holdingOf(origin);
    let lead: i32 = holding.hash == 0 ? 1 : version - holding.version;
    if (lead == 0) lead = value.compare(holding.value, this.valueBytes);
    if (lead <= 0) return lead == 0 ? Age.Same : Age.Older;

    if (origin != this.id || !this.outbid(version)) {
      this.show(origin, holding, value);
      this.share(origin, holding, version);
    }
    return Age.Newer;
  }

  /** CHANGED and PERSIST, as they have built up since the last call. */
  takeStatus(): i32 {
    const status = this.status;
    this.status = OK;
    return status;
  }

  /** Serves the `read` export. */
  read(io: Io): i32 {
    const origin: u32 = io.peer;
    if (!this.has(origin)) return Fault.Absent;
    const holding = this.holdingOf(origin);
    io.tag = holding.version;
    io.length = 0;
    io.appendBytes(holding.value, this.valueBytes);
    return OK;
  }

  /** An origin that changed since it was last taken, or NONE. */
  takeChange(): i32 {
    const origin = nextInTurn(this.unreported, this.capacity, 0);
    if (origin != NONE) this.unreported.remove(origin);
    return origin;
  }

  counter(which: u32): u32 {
    if (which == Counter.Known) return this.count + <u32>(this.withholds && this.own.hash == 0);
    return which == Counter.IdConflicts ? this.conflicts : 0;
  }

  /** Meets a later `version` under this node's id. A value published in this life goes past it; any other gives way. */
  private outbid(version: u32): bool {
    this.mayBeStale = true;
    if (this.bidsLeft == 0) return false;
    // One outbidding is what a lost counter takes. More mean that someone else keeps publishing.
    this.conflicts += <u32>(this.bidsLeft-- < BIDS);
    this.number(version + STRIDE);
    return true;
  }

  private number(version: u32): void {
    const own = this.own;
    if (own.hash == 0 || (own.version ^ version) >= STRIDE) this.status |= PERSIST;
    this.withholds = false;
    this.mayBeStale = false;
    this.share(this.id, own, version);
  }

  /** Stores a value, and tells the host. A new version of the same value is no change to it. */
  private show(origin: u32, holding: Holding, value: Bytes): void {
    holding.value.copyFrom(value, this.valueBytes);
    this.unreported.add(origin);
    this.status |= CHANGED;
  }

  private share(origin: u32, holding: Holding, version: u32): void {
    // A holding is padded with zeros to whole words.
    let hash = (origin + 1) * 0x9e3779b9;
    let at: u32 = 0;
    do hash = (hash ^ (hash >> 15) ^ holding.value.get<u32>(at)) * 0x21f0aaad;
    while ((at += 4) < this.valueBytes);
    hash = max<u32>(mix(hash ^ version), 1);

    if (holding.hash == 0) this.count++;
    this.digest += hash - holding.hash;
    holding.hash = hash;
    holding.version = version;
    this.versionBits |= version;
    const group = origin >> 3;
    const place = origin & 7;
    this.marks[group] = <u16>(((<u32>this.marks[group]) & ~(0x101 << place)) | (spread(1 + (version % 3)) << place));
  }

  @inline private get unreported(): Bitset {
    return region<Bitset>(changetype<usize>(this), this.unreportedAt);
  }
}

const MARKS_AT: u32 = (<u32>offsetof<Replica>() + 3) & ~3;

/** Moves a mark's two bits to where a group keeps those of its first origin. */
export function spread(mark: u32): u32 {
  return (mark * 0x81) & 0x101;
}
