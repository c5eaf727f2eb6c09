import type { Entry } from "../runtime/instance.js";
import type { Observer, RunResult } from "../sim/observer.js";
import type { Plan } from "../sim/plan.js";
import { runOnce } from "../sim/run.js";
import type { World } from "../sim/world.js";
import { hex } from "../study/trace.js";
import { type Freshness, trackFreshness } from "./freshness.js";
import { CELL_BYTES, type Moment, writeCell } from "./replay.js";

const MOST_SLICES = 120;
/** Larger networks get fewer moments, so that the page stays near a megabyte. */
const MOST_CELLS = 240_000;

export interface Recording {
  run: RunResult;
  moments: Moment[];
  /** For each moment, a cell for each node. */
  cells: Uint8Array;
  /** Each node's last decision, if the protocol makes any. */
  decisions: (string | undefined)[];
}

/**
 * Records a run as a bounded number of moments, however long it is. Half of them are evenly spaced in time, and half in
 * changes of value, so that seconds of spreading still show in a month of silence. A first pass measures both.
 */
export function recordRun(plan: Plan, seed: number): Recording {
  let endUs = plan.scenario.duration ?? 1;
  let changes = 0;
  runOnce(plan, seed, (world) => {
    const stretch = (): void => void (endUs = Math.max(endUs, world.nowUs, world.quietAtUs));
    const change = (): void => {
      changes++;
      stretch();
    };
    world.observe({ boot: stretch, crash: stretch, submit: stretch, transmit: stretch, change });
  });

  const slices = Math.min(MOST_SLICES, Math.ceil(MOST_CELLS / 2 / plan.configs.length));
  let recorder!: Recorder;
  const run = runOnce(plan, seed, (world) => {
    recorder = new Recorder(world, endUs, slices, Math.ceil((changes + 1) / slices));
    world.observe(recorder);
  });
  return { run, moments: recorder.moments, cells: Buffer.concat(recorder.cells), decisions: recorder.decisions };
}

/** It sets no timer, so the run is the one that was counted. A moment is taken when the first event after it comes. */
class Recorder implements Observer {
  readonly moments: Moment[] = [];
  readonly cells: Uint8Array[] = [];
  readonly decisions: (string | undefined)[] = [];

  private readonly freshness: Freshness;
  // The world changes its own copies before it calls a hook, which is too early for the moments before.
  private readonly up: Uint8Array;
  private readonly listening: Uint8Array;
  private readonly sent: Uint8Array;
  private readonly awakeUs: Float64Array;
  private readonly countedToUs: Float64Array;
  private nextSlice = 0;
  private lastEventUs = 0;
  private changes = 0;
  private packets = 0;
  private published = 0;

  constructor(
    private readonly world: World,
    private readonly endUs: number,
    private readonly slices: number,
    private readonly changesPerMoment: number,
  ) {
    this.freshness = trackFreshness(world);
    this.up = new Uint8Array(world.size);
    this.listening = new Uint8Array(world.size);
    this.sent = new Uint8Array(world.size);
    this.awakeUs = new Float64Array(world.size);
    this.countedToUs = new Float64Array(world.size);
  }

  boot(node: number): void {
    this.catchUp();
    this.up[node] = 1;
    this.freshness.boot(node);
  }

  crash(node: number): void {
    this.catchUp();
    this.up[node] = 0;
    this.freshness.crash(node);
  }

  submit(node: number, value: Uint8Array): void {
    this.catchUp();
    this.published++;
    this.freshness.submit(node, value);
  }

  change(node: number, entry: Entry): void {
    this.catchUp();
    this.changes++;
    this.freshness.change(node, entry);
    if (this.world.plan.protocol.family === "agreement" && entry.origin === 0) this.decisions[node] = hex(entry.value);
  }

  transmit(node: number): void {
    this.catchUp();
    this.packets++;
    this.sent[node] = 1;
  }

  listen(node: number, on: boolean): void {
    this.catchUp();
    this.countAwake(node, this.world.nowUs);
    this.listening[node] = Number(on);
  }

  finish(): void {
    this.catchUp(Infinity);
  }

  private catchUp(nowUs = this.world.nowUs): void {
    if (nowUs === this.lastEventUs) return;
    if (this.changes >= this.changesPerMoment) {
      this.changes %= this.changesPerMoment;
      this.take(this.lastEventUs);
    }
    for (; this.nextSlice <= this.slices; this.nextSlice++) {
      const sliceUs = this.endUs * (this.nextSlice / this.slices);
      if (sliceUs >= nowUs) break;
      this.take(sliceUs);
    }
    this.lastEventUs = nowUs;
  }

  private take(timeUs: number): void {
    const sinceUs = this.moments.at(-1)?.timeUs;
    if (timeUs === sinceUs) return;
    const cells = new Uint8Array(this.world.size * CELL_BYTES);
    let upNodes = 0;
    let shares = 0;
    for (let node = 0; node < this.world.size; node++) {
      this.countAwake(node, timeUs);
      const share = this.freshness.shareOf(node);
      const awakeShare = sinceUs === undefined ? this.listening[node] : this.awakeUs[node] / (timeUs - sinceUs);
      writeCell(cells, node, { share, awakeShare, up: this.up[node] === 1, sent: this.sent[node] === 1 });
      upNodes += this.up[node];
      shares += this.up[node] * share;
    }
    this.sent.fill(0);
    this.awakeUs.fill(0);
    this.cells.push(cells);
    const { packets, published } = this;
    this.moments.push({ timeUs, coverage: upNodes > 0 ? shares / upNodes : 0, packets, published });
  }

  private countAwake(node: number, untilUs: number): void {
    this.awakeUs[node] += this.listening[node] * (untilUs - this.countedToUs[node]);
    this.countedToUs[node] = untilUs;
  }
}
