import type { Entry } from "../runtime/instance.js";
import type { World } from "../sim/world.js";

/** How up to date each node is, going by what it exposes. */
export interface Freshness {
  boot(node: number): void;
  crash(node: number): void;
  submit(node: number, value: Uint8Array): void;
  change(node: number, entry: Entry): void;
  /** From 0 to 1. */
  shareOf(node: number): number;
}

export const trackFreshness = (world: World): Freshness =>
  world.plan.protocol.family === "agreement" ? new Decisions(world) : new Values(world);

const same = (a: Uint8Array, b?: Uint8Array): boolean =>
  a.length === b?.length && a.every((byte, index) => byte === b[index]);

/** A node's share of the newest values of the nodes that are up. */
class Values implements Freshness {
  private readonly newest: (Uint8Array | undefined)[] = [];
  /** For each origin that has published: which nodes hold its newest value. */
  private readonly holders: (Uint8Array | undefined)[] = [];
  private readonly counts = new Set<number>();
  private readonly held: Int32Array;

  constructor(private readonly world: World) {
    this.held = new Int32Array(world.size);
  }

  boot(node: number): void {
    // A restarted node has lost its values, or got some back from storage without reporting a change.
    if (this.world.crashes[node] === 0) return;
    this.newest.forEach((value, origin) => {
      this.setHolds(node, origin, this.world.compare(node, origin, value as Uint8Array) === "same");
    });
    this.setCounts(node, true);
  }

  crash(node: number): void {
    this.setCounts(node, false);
  }

  submit(node: number, value: Uint8Array): void {
    if (same(value, this.newest[node])) return;
    this.setCounts(node, false);
    this.newest[node] = value.slice();
    this.holders[node] = new Uint8Array(this.world.size);
    this.setCounts(node, true);
    this.setHolds(node, node, true);
  }

  change(node: number, { origin, value }: Entry): void {
    this.setHolds(node, origin, same(value, this.newest[origin]));
  }

  shareOf(node: number): number {
    return this.counts.size > 0 ? this.held[node] / this.counts.size : 0;
  }

  private setHolds(node: number, origin: number, holds: boolean): void {
    const holders = this.holders[origin];
    if (!holders) return;
    if (this.counts.has(origin)) this.held[node] += Number(holds) - holders[node];
    holders[node] = Number(holds);
  }

  private setCounts(origin: number, counts: boolean): void {
    const holders = this.holders[origin];
    if (!holders || counts === this.counts.has(origin)) return;
    if (counts) this.counts.add(origin);
    else this.counts.delete(origin);
    holders.forEach((holds, node) => (this.held[node] += counts ? holds : -holds));
  }
}

/** Whether a node has decided the newest instance that any has. A decision is a change of origin 0. */
class Decisions implements Freshness {
  private readonly instances: Float64Array;
  private newest = 0;

  constructor(private readonly world: World) {
    this.instances = new Float64Array(world.size).fill(-1);
  }

  boot(node: number): void {
    this.instances[node] = this.world.read(node, 0)?.tag ?? -1;
  }

  crash(): void {}

  submit(): void {}

  change(node: number, { origin, tag }: Entry): void {
    if (origin !== 0) return;
    this.instances[node] = tag;
    this.newest = Math.max(this.newest, tag);
  }

  shareOf(node: number): number {
    return Number(this.instances[node] >= this.newest);
  }
}
