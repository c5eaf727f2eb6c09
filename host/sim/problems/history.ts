import type { Entry } from "../../runtime/instance.js";
import type { World } from "../world.js";
import { Publishes } from "./publishes.js";

export const NOTHING = -1;

/**
 * Every value that was published, and which of them each node shows. It checks validity, and monotonicity: a node never
 * goes back to an earlier value of an origin. No protocol can promise that across the loss of the origin's counter, so
 * such steps are only counted.
 */
export class History {
  revivals = 0;
  /** How long nodes went on showing a value, or none, after a later one was published. */
  readonly staleness = { count: 0, sumUs: 0, worstUs: 0 };
  /** Whether each node has published since it last started. */
  readonly hasPublished: Uint8Array;

  /** By origin. */
  private readonly publishes: Publishes[];
  /** By node and then origin: a place in `publishes`. */
  private readonly shown: Int32Array[];
  private readonly bootedAtUs: Float64Array;
  private readonly losses: Uint32Array;
  private readonly savedVersions: (number | undefined)[] = [];
  private users?: Uint32Array;

  constructor(private readonly world: World) {
    const { size } = world;
    this.publishes = world.configs.map(({ valueBytes }) => new Publishes(valueBytes));
    this.shown = world.configs.map(() => new Int32Array(size).fill(NOTHING));
    this.bootedAtUs = new Float64Array(size);
    this.losses = new Uint32Array(size);
    this.hasPublished = new Uint8Array(size);
    world.observe({
      boot: (node, restored) => this.boot(node, restored),
      persist: (node) => void (this.savedVersions[node] = this.ownVersion(node)),
      submit: (node, value) => this.submit(node, value),
      change: (node, entry) => this.change(node, entry),
    });
  }

  /** Whether two nodes were given the id `origin`. */
  isShared(origin: number): boolean {
    // Faults hand ids out after the problem is posed.
    this.users ??= this.world.configs.reduce((users, { id }) => (users[id]++, users), new Uint32Array(this.world.size));
    return this.users[origin] > 1;
  }

  /** The place of the origin's latest value among its publishes, or NOTHING. */
  latestPlace(origin: number): number {
    return this.publishes[origin].count - 1;
  }

  /** The place of the value that the node last reported, or NOTHING. */
  shownPlace(node: number, origin: number): number {
    return this.shown[node][origin];
  }

  valueAt(origin: number, place: number): Uint8Array {
    return this.publishes[origin].valueAt(place);
  }

  /** Whether the node shows the value at `place`, which may have been published more than once. */
  shows(node: number, origin: number, place: number): boolean {
    const shown = this.shown[node][origin];
    if (shown === place || shown === NOTHING || place === NOTHING) return shown === place;
    return this.publishes[origin].holds(shown, this.valueAt(origin, place));
  }

  private ownVersion(node: number): number | undefined {
    return this.world.read(node, this.world.configs[node].id)?.tag;
  }

  private boot(node: number, restored: boolean): void {
    const { world } = this;
    const savedVersion = this.savedVersions[node];
    const version = restored ? this.ownVersion(node) : undefined;
    const hasCounter = restored && (savedVersion === undefined || (!!version && ((version - savedVersion) | 0) >= 0));
    if (!hasCounter) this.losses[node]++;
    this.bootedAtUs[node] = world.nowUs;
    this.hasPublished[node] = 0;
    this.shown[node].fill(NOTHING);
    for (let origin = 0; restored && origin < world.size; origin++) {
      const entry = world.read(node, origin);
      if (entry) this.shown[node][origin] = this.place(node, entry);
    }
  }

  private submit(node: number, value: Uint8Array): void {
    const { world } = this;
    if (value.length !== world.configs[node].valueBytes) return;
    this.publishes[world.configs[node].id].add(value, world.nowUs, this.losses[node]);
    this.hasPublished[node] = 1;
  }

  private change(node: number, entry: Entry): void {
    const { world, staleness } = this;
    const { origin } = entry;
    const place = this.place(node, entry);
    if (place === NOTHING) return;
    const before = this.shown[node][origin];
    const publishes = this.publishes[origin];
    this.shown[node][origin] = place;
    if (place > before && origin !== world.configs[node].id) {
      const staleUs = world.nowUs - Math.max(publishes.atUs[before + 1], this.bootedAtUs[node]);
      staleness.count++;
      staleness.sumUs += staleUs;
      staleness.worstUs = Math.max(staleness.worstUs, staleUs);
    }
    if (place >= before || this.isShared(origin)) return;
    // A short value may have been published on both sides of a loss, and then it could be either.
    const crossesLoss = publishes.losses[place] !== publishes.losses[before];
    if (crossesLoss || publishes.recursAcrossLoss(place) || publishes.recursAcrossLoss(before))
      return void this.revivals++;
    const step = `from value ${before + 1} of ${world.label(origin)} to value ${place + 1}`;
    world.violate("monotonicity", `node ${world.label(node)} went back ${step}`);
  }

  /** Which publish an entry is. Values may repeat, so it is the first that would not be a step back, if any. */
  private place(node: number, { origin, value }: Entry): number {
    const publishes = this.publishes[origin];
    if (publishes) {
      const from = Math.max(this.shown[node][origin], 0);
      for (let place = from; place < publishes.count; place++) if (publishes.holds(place, value)) return place;
      for (let place = from - 1; place >= 0; place--) if (publishes.holds(place, value)) return place;
    }
    const { world } = this;
    world.violate("validity", `node ${world.label(node)} holds a value that id ${origin} never published`);
    return NOTHING;
  }
}
