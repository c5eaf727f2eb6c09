import type { Link } from "../../network/topology.js";
import type { Random } from "../../random.js";
import type { World } from "../world.js";

/** The state of every directed link in one run. Links are numbered in the order of the topology's lists. */
export class Links {
  /** The number of each sender's first link. */
  readonly first: number[] = [];
  /** How many faults hold each link cut. A cut link carries neither frames nor interference. */
  readonly cuts: Int32Array;

  /** The scenario's loss, which comes on top of each link's own until the faults stop. */
  private readonly addedLoss: number;
  private readonly calmAtUs: number;
  private readonly lists: Link[][];
  private readonly random: Random;
  private readonly burstUs: number;
  private readonly wasOut: Uint8Array;
  private readonly sampledAtUs: Float64Array;

  constructor(world: World) {
    const { topology, scenario } = world.plan;
    let count = 0;
    for (const list of (this.lists = topology.links)) {
      this.first.push(count);
      count += list.length;
    }
    this.cuts = new Int32Array(count);
    this.addedLoss = scenario.loss ?? 0;
    this.calmAtUs = scenario.faults?.until ?? Infinity;
    this.random = world.random("loss");
    this.burstUs = scenario.lossBurst ?? 0;
    this.wasOut = new Uint8Array(this.burstUs > 0 ? count : 0);
    this.sampledAtUs = new Float64Array(this.wasOut.length).fill(-Infinity);
  }

  /** Cuts the links that `crosses` picks, with a `change` of 1, or mends them, with -1. */
  cut(crosses: (from: number, to: number) => boolean, change: 1 | -1): void {
    this.lists.forEach((list, from) =>
      list.forEach(({ to }, slot) => (this.cuts[this.first[from] + slot] += crosses(from, to) ? change : 0)),
    );
  }

  /** Whether the sender's link in `slot` loses a packet that ends now. */
  loses(from: number, slot: number, nowUs: number): boolean {
    const loss = 1 - this.lists[from][slot].delivery * (nowUs < this.calmAtUs ? 1 - this.addedLoss : 1);
    if (loss <= 0 || loss >= 1) return loss >= 1;
    if (this.burstUs === 0) return this.random.chance(loss);
    // A two-state Markov chain in continuous time, out for the share `loss` of it. It is sampled only when used.
    const link = this.first[from] + slot;
    const memory = Math.exp((this.sampledAtUs[link] - nowUs) / (this.burstUs * (1 - loss)));
    const isOut = this.random.chance(loss + (this.wasOut[link] - loss) * memory);
    this.wasOut[link] = +isOut;
    this.sampledAtUs[link] = nowUs;
    return isOut;
  }
}
