import { Config } from "../core/config";
import { Io } from "../core/io";
import { Row, region } from "../core/memory";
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

/** What BE-gossip and MO-gossip share: one value a node, fixed neighbours, and at most one SPREAD every τ. */
@unmanaged
export class PacedGossip {
  /** The paper's T: no SPREAD leaves before it. */
  protected spreadAtUs: u64;
  protected tauUs: u64;
  private valuesAt: u32;
  private neighboursAt: u32;
  private byAt: u32;
  protected id: u16;
  /** Rumors that fit in a frame. */
  protected room: u16;

  /** The bytes that `initShared` lays out, or an error. */
  protected sharedSize(config: Config): i32 {
    if (RumorFrame.room(config) == 0) return Fault.MtuTooSmall;
    return ValueStore.sizeFor(config) + 2 * Neighbours.sizeFor(config);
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
    this.values.init(config);
    this.neighbours.init(config);
    return this.byAt + Neighbours.sizeFor(config);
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
