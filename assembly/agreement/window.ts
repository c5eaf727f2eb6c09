import { region } from "../core/memory";
import { Quorum } from "./quorum";

/** A ring of quorums: one for the exchange that a node is in, and one for each of the next few, which peers may reach first. */
@unmanaged
export class Window {
  /** Exchanges are numbered from 1. */
  current: u32;
  private nodes: u16;
  private length: u16;

  static sizeFor(nodes: u32, length: u32): u32 {
    return offsetof<Window>() + length * Quorum.sizeFor(nodes);
  }

  init(nodes: u32, length: u32): void {
    this.current = 1;
    this.nodes = <u16>nodes;
    this.length = <u16>length;
  }

  covers(step: u32): bool {
    return step - this.current < this.length;
  }

  at(step: u32): Quorum {
    const offset = <u32>offsetof<Window>() + (step % this.length) * Quorum.sizeFor(this.nodes);
    return region<Quorum>(changetype<usize>(this), offset);
  }

  /** Moves on to `step`, and frees the quorums before it. */
  slideTo(step: u32): void {
    this.free(min<u32>(step - this.current, this.length));
    this.current = step;
  }

  clear(): void {
    this.free(this.length);
  }

  private free(count: u32): void {
    for (let ahead: u32 = 0; ahead < count; ahead++) this.at(this.current + ahead).clear(this.nodes);
  }
}
