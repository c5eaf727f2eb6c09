import type { Entry } from "../runtime/instance.js";
import type { Plan } from "../sim/plan.js";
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

export function trackFreshness(world: World): Freshness {
  const { problem } = world.plan.protocol;
  if (problem === "agreement") return new Decisions(world);
  return problem === "deadline" ? new Rumors(world) : new Values(world);
}

/** What a share of 0 to 1 stands for, in the words of a page. */
export function meaningOf({ protocol, scenario }: Plan): Meaning {
  if (protocol.problem === "deadline") {
    return { title: "delivered", measure: "rumors that have reached their live destinations", none: "got no rumors" };
  }
  if (protocol.problem !== "agreement") {
    return { title: "coverage", measure: "newest values held by live nodes", none: "holds no values" };
  }
  return (scenario.instances ?? 1) > 1
    ? { title: "decided", measure: "instances that live nodes have decided", none: "decided none" }
    : { title: "decided", measure: "live nodes that have decided" };
}

export interface Meaning {
  title: string;
  measure: string;
  /** The low end of the map's scale. Absent where a share is either 0 or 1. */
  none?: string;
}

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

/** A node's share of the rumors that were meant for it. A crash at either end cancels what was still owed. */
class Rumors implements Freshness {
  /** For each origin, the rumors that some nodes still wait for. */
  private readonly open: { value: Uint8Array; waiting: Set<number> }[][];
  private readonly owed: Int32Array;
  private readonly delivered: Int32Array;

  constructor(private readonly world: World) {
    this.open = world.configs.map(() => []);
    this.owed = new Int32Array(world.size);
    this.delivered = new Int32Array(world.size);
  }

  boot(): void {}

  crash(node: number): void {
    for (const { waiting } of this.open[node].splice(0)) for (const other of waiting) this.owed[other]--;
    for (const { waiting } of this.open.flat()) if (waiting.delete(node)) this.owed[node]--;
  }

  /** A bitmap of destinations may follow the value. */
  submit(origin: number, bytes: Uint8Array): void {
    const { valueBytes } = this.world.configs[origin];
    const isFor = (node: number): boolean => (((bytes[valueBytes + (node >> 3)] ?? 0xff) >> (node & 7)) & 1) === 1;
    const waiting = new Set(this.world.upNodes().filter(isFor));
    for (const node of waiting) this.owed[node]++;
    const unfinished = this.open[origin].filter((rumor) => rumor.waiting.size > 0);
    this.open[origin] = [...unfinished, { value: bytes.slice(0, valueBytes), waiting }];
  }

  change(node: number, { origin, value }: Entry): void {
    for (const rumor of this.open[origin] ?? []) {
      if (same(value, rumor.value) && rumor.waiting.delete(node)) this.delivered[node]++;
    }
  }

  shareOf(node: number): number {
    return this.owed[node] > 0 ? this.delivered[node] / this.owed[node] : 1;
  }
}

/** A node's share of the scenario's instances, going by the last that it has decided. */
class Decisions implements Freshness {
  private readonly decided: Int32Array;

  constructor(private readonly world: World) {
    this.decided = new Int32Array(world.size);
  }

  boot(node: number): void {
    this.decided[node] = (this.world.read(node, 0)?.tag ?? -1) + 1;
  }

  crash(): void {}

  submit(): void {}

  change(node: number, { tag }: Entry): void {
    this.decided[node] = tag + 1;
  }

  shareOf(node: number): number {
    return Math.min(1, this.decided[node] / (this.world.plan.scenario.instances ?? 1));
  }
}
