import type { Random } from "../../random.js";
import type { Medium } from "../observer.js";
import type { World } from "../world.js";
import type { Fault } from "./events.js";

/** Stands between the nodes and a medium, as a radio driver that refuses frames or never reports them sent. */
export class FlakyRadios implements Medium {
  private readonly random: Random;
  /** When each host gives up waiting for a completion. */
  private readonly timeoutsUs: number[];
  private readonly timers: number[];

  constructor(
    private readonly world: World,
    private readonly medium: Medium,
    private readonly spans: Fault[],
  ) {
    this.random = world.random("flaky radios");
    this.timeoutsUs = world.configs.map(() => 0);
    this.timers = world.configs.map((_, node) => world.timers.create(() => world.service(node)));
    world.observe({ crash: (node) => void (this.timeoutsUs[node] = 0) });
  }

  ready(node: number): boolean {
    const freeAtUs = Math.max(this.timeoutsUs[node], this.spanNow("stall", node)?.untilUs ?? 0);
    if (freeAtUs <= this.world.nowUs) return this.medium.ready(node);
    if (freeAtUs < Infinity) this.world.timers.set(this.timers[node], freeAtUs);
    return false;
  }

  holdsFrame(node: number): boolean {
    return this.medium.holdsFrame?.(node) ?? false;
  }

  send(from: number, to: number, frame: number): void {
    const { nowUs, frames, plan } = this.world;
    const { fields, calmAtUs, maxDelayUs } = plan.faults;
    const strikes = (share = 0): boolean => nowUs < calmAtUs && this.random.chance(share);
    if (this.spanNow("refuse", from) || strikes(fields.refusals)) {
      // The host offers its next frame a frame time later. Without that pause, a node that always has a frame would stop the clock.
      this.timeoutsUs[from] = nowUs + plan.frameUs;
      return frames.release(frame);
    }
    if (strikes(fields.stalls)) this.timeoutsUs[from] = Math.min(nowUs + maxDelayUs, calmAtUs);
    this.medium.send(from, to, frame);
  }

  private spanNow(kind: Fault["kind"], node: number): Fault | undefined {
    const { nowUs } = this.world;
    return this.spans.find(
      (span) => span.kind === kind && span.nodes[0] === node && span.fromUs <= nowUs && nowUs < span.untilUs,
    );
  }
}
