import { Bitset, NONE } from "../../core/bitset";
import { Config } from "../../core/config";
import { Io } from "../../core/io";
import { region } from "../../core/memory";
import { EntryFrame } from "./entries";
import { Replica } from "./replica";
import { nextInTurn } from "./rota";
import { summaryBytes } from "./summary";

/** What hush, flood and trickle share: each origin's latest value, and the set of those that are waiting to be sent. */
@unmanaged
export class LatestGossip {
  protected mtu: u32;
  private wantedAt: u32;
  private replicaAt: u32;
  private nextOrigin: u32;

  /** The bytes that `initShared` lays out. */
  protected sharedSize(config: Config, valueBytes: u32): u32 {
    return Bitset.sizeFor(config.capacity) + Replica.sizeFor(config, valueBytes);
  }

  /** Lays the shared parts out from offset `at`, a multiple of 4. */
  protected initShared(config: Config, valueBytes: u32, at: u32): void {
    this.mtu = config.mtu;
    this.wantedAt = at;
    this.replicaAt = at + Bitset.sizeFor(config.capacity);
    this.replica.init(config, valueBytes);
  }

  @inline get replica(): Replica {
    return region<Replica>(changetype<usize>(this), this.replicaAt);
  }

  /** The origins whose values some neighbour may lack. */
  @inline protected get wanted(): Bitset {
    return region<Bitset>(changetype<usize>(this), this.wantedAt);
  }

  protected want(origin: u32): void {
    this.wanted.add(origin);
  }

  protected get hasWanted(): bool {
    return nextInTurn(this.wanted, this.replica.capacity, 0) != NONE;
  }

  /** Publishes the value in `io` at once. Returns false if it has the wrong length. */
  protected takeOwn(io: Io): bool {
    const replica = this.replica;
    if (io.length != replica.valueBytes) return false;
    replica.write(io.data);
    replica.release();
    this.want(replica.id);
    return true;
  }

  /** In a small frame a summary would crowd the wanted values out, so there it waits for a frame of its own. */
  protected hasRoomToSummarize(frame: EntryFrame, groups: u32): bool {
    return !this.hasWanted || frame.length + 2 * summaryBytes(groups) + frame.entryBytes(this.replica) <= this.mtu;
  }

  /** Fills the rest of a frame with wanted values. */
  protected appendWanted(frame: EntryFrame): void {
    const replica = this.replica;
    while (frame.length + frame.entryBytes(replica) <= this.mtu) {
      const origin = nextInTurn(this.wanted, replica.capacity, this.nextOrigin);
      if (origin == NONE) return;
      frame.appendEntry(origin, replica);
      this.wanted.remove(origin);
      this.nextOrigin = origin + 1;
    }
  }

  read(io: Io): i32 {
    return this.replica.read(io);
  }

  takeChange(): i32 {
    return this.replica.takeChange();
  }
}
