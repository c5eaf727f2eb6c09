// BE-gossip: Protocol 1 of Barroso-Fernández et al., "Optimizing Gossiping for Asynchronous Fault-Prone IoT Networks
// With Memory and Battery Constraints". Numbers in comments are the protocol's lines.

import { Bitset, NONE } from "../core/bitset";
import { Config } from "../core/config";
import { Io } from "../core/io";
import { region } from "../core/memory";
import { RumorFrame } from "../core/rumor-frame";
import { CHANGED, Fault, OK } from "../core/status";
import { PacedGossip } from "./paced-gossip";

const SPREAD: u32 = 0;

/**
 * known_by[i] is `values.known`. Each known_by[j] is a subset of it (Remark 1), so comparing sizes tells whether it is
 * a proper one. N is `targets`.
 */
@unmanaged
export class BeGossip extends PacedGossip {
  private knownByAt: u32;

  moduleId(): u32 {
    return 0x0101;
  }

  stateSize(config: Config): i32 {
    const shared = this.sharedSize(config);
    return shared < 0 ? shared : offsetof<BeGossip>() + shared + config.slots * Bitset.sizeFor(config.capacity);
  }

  // 2, 4
  init(config: Config, nowUs: u64): void {
    this.knownByAt = this.initShared(config, nowUs, offsetof<BeGossip>());
  }

  // 1
  submit(io: Io): i32 {
    const fault = this.checkValue(io);
    if (fault < 0) return fault;
    this.values.put(this.id, io.data);
    this.targets.fill(this.neighbours.count); // 3
    return CHANGED;
  }

  // 6–10
  receive(io: Io): i32 {
    const values = this.values;
    const frame = RumorFrame.of(io);
    const count = io.holds(SPREAD) ? frame.check(values) : -1;
    if (count < 0) return Fault.BadFrame;
    const k = this.neighbours.slotOf(io.peer);
    if (k == NONE) return Fault.UnknownPeer;

    const before = values.count;
    const knownByK = this.knownBy(k);
    for (let index = 0; index < count; index++) {
      const rumor = frame.at(index, values);
      if (knownByK.has(rumor.origin)) continue;
      if (!values.known.has(rumor.origin)) values.put(rumor.origin, rumor.value); // 7
      knownByK.add(rumor.origin); // 8
      this.by[k] += 1;
    }
    // 9. A new rumor is news to every other neighbour.
    if (values.count != before) this.targets.fill(this.neighbours.count);
    this.targets.put(k, this.lags(k));
    return values.count != before ? CHANGED : OK;
  }

  // 11–18
  poll(io: Io): i32 {
    if (io.timeUs < this.nextSpreadUs()) return OK; // 11
    const j = this.pickTarget(); // 12
    this.spreadTo(j, RumorFrame.of(io));
    this.spreadAtUs = io.timeUs + this.tauUs; // 17
    return OK;
  }

  nextDeadline(): u64 {
    return this.nextSpreadUs();
  }

  /** The link may have lost frames to `peer`, so nothing is known of it any more. */
  forgetPeer(peer: u32): void {
    const k = this.neighbours.slotOf(peer);
    this.knownBy(k).clear(this.values.capacity);
    this.by[k] = 0;
    this.targets.put(k, this.lags(k));
  }

  /** What does not fit in the frame stays unknown, and j stays in N. */
  private spreadTo(j: u32, frame: RumorFrame): void {
    const values = this.values;
    const knownByJ = this.knownBy(j);
    frame.begin(SPREAD, this.neighbours.idAt(j));
    for (let word: u32 = 0; word < Bitset.wordsFor(values.capacity); word++) {
      let unknown = values.known.word(word) & ~knownByJ.word(word); // 13
      for (; unknown != 0 && frame.rumors < this.room; unknown &= unknown - 1) {
        const origin = (word << 5) + ctz(unknown);
        frame.push(origin, values); // 14
        knownByJ.add(origin); // 15
      }
    }
    this.by[j] += frame.rumors;
    this.targets.put(j, this.lags(j)); // 16
  }

  @inline private knownBy(slot: u32): Bitset {
    return region<Bitset>(changetype<usize>(this), this.knownByAt + slot * Bitset.sizeFor(this.values.capacity));
  }
}
