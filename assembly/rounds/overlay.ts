import { Bitset } from "../core/bitset";
import { Config } from "../core/config";
import { mix } from "../core/random";
import { ceilLog2 } from "./sizes";

const FEISTEL_STEPS: u32 = 4;

/**
 * Sparse graphs that every node derives from the shared seed, in no memory. The graph of `rings` rings is the union of
 * that many random cycles through all the nodes. So it is undirected and connected, its degree is at most 2 × `rings`,
 * it contains each graph of fewer rings, and from two rings up it is very likely an expander.
 */
@unmanaged
export class Overlay {
  private seed: u32;
  private nodes: u16;
  /** A ring is a permutation of numbers of twice this many bits. */
  private halfBits: u16;

  init(config: Config): void {
    this.seed = config.sharedSeed;
    this.nodes = config.capacity;
    this.halfBits = <u16>((ceilLog2(config.capacity) + 1) >> 1);
  }

  /** Adds the neighbours of any `node` to `set`. */
  addNeighbours(node: u32, rings: u32, set: Bitset): void {
    const nodes: u32 = this.nodes;
    if (nodes == 1) return;
    for (let ring: u32 = 0; ring < rings; ring++) {
      const key = mix(this.seed ^ mix(ring));
      const place = this.permute(node, key, false);
      set.add(this.permute((place + 1) % nodes, key, true));
      set.add(this.permute((place + nodes - 1) % nodes, key, true));
    }
  }

  /** A Feistel network, applied again until the result is a node. With its keys reversed, it is its own inverse. */
  private permute(value: u32, key: u32, inverse: bool): u32 {
    const bits: u32 = this.halfBits;
    const mask = ((<u32>1) << bits) - 1;
    do {
      let left = value >> bits;
      let right = value & mask;
      for (let step: u32 = 0; step < FEISTEL_STEPS; step++) {
        const salt = inverse ? FEISTEL_STEPS - 1 - step : step;
        const mixed = left ^ (mix(key + (salt << 16) + right) & mask);
        left = right;
        right = mixed;
      }
      value = (right << bits) | left;
    } while (value >= this.nodes);
    return value;
  }
}
