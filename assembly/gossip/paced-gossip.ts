import { Bitset, NONE } from "../core/bitset";
import { NEVER } from "../core/clock";
import { Config } from "../core/config";
import { Io } from "../core/io";
import { Row, aligned, region } from "../core/memory";
import { Neighbours } from "../core/neighbours";
import { random } from "../core/random";
import { RumorFrame } from "../core/rumor-frame";
import { Counter, Fault, OK } from "../core/status";
import { ValueStore } from "../core/value-store";

const enum Option {
  TauUs,
  StartUs,
}

/** On a shared medium, a τ of this many frame times lets rumors gather and keeps collisions rare. */
const DEFAULT_TAU_FRAMES: u64 = 160;

function bySize(config: Config): u32 {
  return aligned(2 * <u32>config.slots, 4);
}

/** What BE-gossip and MO-gossip share: one value a node, fixed neighbours, and at most one SPREAD every τ. */
@unmanaged
export class PacedGossip {
  /** The paper's T: no SPREAD leaves before it. */
  protected spreadAtUs: u64;
  protected tauUs: u64;
  private valuesAt: u32;
  private neighboursAt: u32;
  private byAt: u32;
  private targetsAt: u32;
  protected id: u16;
  /** Rumors that fit in a frame. */
  protected room: u16;

  /** The bytes that `initShared` lays out, or an error. */
  protected sharedSize(config: Config): i32 {
    if (RumorFrame.room(config) == 0) return Fault.MtuTooSmall;
    return ValueStore.sizeFor(config) + Neighbours.sizeFor(config) + bySize(config) + Bitset.sizeFor(config.slots);
  }

  /** Lays the shared parts out from offset `at`, and returns the offset after them. */
  protected initShared(config: Config, nowUs: u64, at: u32): u32 {
    this.spreadAtUs = nowUs + config.option(Option.StartUs, 0);
    this.tauUs = config.option(Option.TauUs, DEFAULT_TAU_FRAMES * config.frameUs);
    this.id = config.id;
    this.room = <u16>RumorFrame.room(config);
    this.valuesAt = at;
    this.neighboursAt = this.valuesAt + ValueStore.sizeFor(config);
    this.byAt = this.neighboursAt + Neighbours.sizeFor(config);
    this.targetsAt = this.byAt + bySize(config);
    this.values.init(config);
    this.neighbours.init(config);
    return this.targetsAt + Bitset.sizeFor(config.slots);
  }

  /** Nodes that start together would SPREAD together for ever, and collide. So each takes a random phase of τ. */
  shareChannel(): void {
    this.spreadAtUs += (this.tauUs * random().below(1024)) >> 10;
  }

  @inline protected get values(): ValueStore {
    return region<ValueStore>(changetype<usize>(this), this.valuesAt);
  }

  @inline protected get neighbours(): Neighbours {
    return region<Neighbours>(changetype<usize>(this), this.neighboursAt);
  }

  /** For each neighbour, how many of this node's rumors it is known to have. */
  @inline protected get by(): Row<u16> {
    return region<Row<u16>>(changetype<usize>(this), this.byAt);
  }

  /** The neighbours that are due a SPREAD: the paper's N in BE-gossip, and S in MO-gossip. */
  @inline protected get targets(): Bitset {
    return region<Bitset>(changetype<usize>(this), this.targetsAt);
  }

  protected nextSpreadUs(): u64 {
    return this.targets.first(this.neighbours.count) != NONE ? this.spreadAtUs : NEVER;
  }

  /** A random one of the targets, of which there must be some. */
  protected pickTarget(): u32 {
    return this.targets.nth(random().below(this.targets.count(this.neighbours.count)));
  }

  @inline protected lags(slot: u32): bool {
    return this.by[slot] < this.values.count;
  }

  protected checkValue(io: Io): i32 {
    if (io.length != this.values.valueBytes) return Fault.BadValue;
    return this.values.known.has(this.id) ? Fault.AlreadySubmitted : OK;
  }

  read(io: Io): i32 {
    return this.values.read(io);
  }

  takeChange(): i32 {
    return this.values.takeChange();
  }

  counter(which: u32): u32 {
    return which == Counter.Known ? this.values.count : 0;
  }
}
