import type { Entry } from "../runtime/instance.js";
import type { Observer, RunResult } from "../sim/observer.js";
import type { Plan } from "../sim/plan.js";
import { runOnce } from "../sim/run.js";
import type { World } from "../sim/world.js";
import type { ChartPoint } from "./chart.js";
import { type Freshness, trackFreshness } from "./freshness.js";
import { CELL_BYTES, type Moment, writeCell } from "./replay.js";

const MOST_SLICES = 120;
/** Larger networks get fewer moments, so that the page stays near a megabyte. */
const MOST_CELLS = 240_000;
/** The most that the time after the last change gets of the slices. */
const TAIL_SHARE = 0.25;
const MOST_CRASHES = 500;

export interface Recording {
  run: RunResult;
  moments: Moment[];
  /** For each moment, a cell for each node. */
  cells: Uint8Array;
  /** Coverage over time. It is level wherever nothing changed between two moments. */
  coverage: ChartPoint[];
  crashesUs: number[];
}

/**
 * Records a run as a bounded number of moments, however long it is. Half of them are spaced by time, and half by changes
 * of value, so that seconds of spreading still show in a month of silence. A first pass measures both, and `observe`
 * sees the second.
 */
export function recordRun(plan: Plan, seed: number, observe?: (world: World) => void): Recording {
  let endUs = plan.scenario.duration ?? 1;
  let settledUs = 0;
  let changes = 0;
  runOnce(plan, seed, (world) => {
    const stretch = (): void => void (endUs = Math.max(endUs, world.nowUs, world.quietAtUs));
    const change = (): void => {
      changes++;
      settledUs = world.nowUs;
      stretch();
    };
    world.observe({ boot: stretch, crash: stretch, submit: stretch, transmit: stretch, change });
  });

  const slices = Math.min(MOST_SLICES, Math.ceil(MOST_CELLS / 2 / plan.configs.length));
  let recorder!: Recorder;
  const run = runOnce(plan, seed, (world) => {
    recorder = new Recorder(world, sliceTimes(slices, settledUs, endUs), Math.ceil((changes + 1) / slices));
    world.observe(recorder);
    observe?.(world);
  });
  const { moments, cells, coverage, crashesUs } = recorder;
  return { run, moments, cells: Buffer.concat(cells), coverage, crashesUs };
}

/** Even steps from 0 to `endUs`. But a long tail after `settledUs`, such as retries to a dead node, gets growing ones. */
function sliceTimes(slices: number, settledUs: number, endUs: number): number[] {
  const shares = (count: number): number[] => Array.from({ length: count }, (_, index) => index / count);
  if (settledUs === 0 || settledUs > (1 - TAIL_SHARE) * endUs) {
    return [...shares(slices).map((share) => share * endUs), endUs];
  }
  const inTail = Math.ceil(TAIL_SHARE * slices);
  return [
    ...shares(slices - inTail).map((share) => share * settledUs),
    ...shares(inTail).map((share) => settledUs * (endUs / settledUs) ** share),
    endUs,
  ];
}

/** It sets no timer, so the run is the one that was counted. A moment is taken when the first event after it comes. */
class Recorder implements Observer {
  readonly moments: Moment[] = [];
  readonly cells: Uint8Array[] = [];
  readonly coverage: ChartPoint[] = [];
  readonly crashesUs: number[] = [];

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
  /** The first and last events since the moment before that may have moved coverage. */
  private stirredUs: number[] = [];

  constructor(
    private readonly world: World,
    private readonly slicesUs: number[],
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
    this.stir();
    this.up[node] = 1;
    this.freshness.boot(node);
  }

  crash(node: number): void {
    this.stir();
    if (this.crashesUs.length < MOST_CRASHES) this.crashesUs.push(this.world.nowUs);
    this.up[node] = 0;
    this.freshness.crash(node);
  }

  submit(node: number, value: Uint8Array): void {
    this.stir();
    this.freshness.submit(node, value);
  }

  change(node: number, entry: Entry): void {
    this.stir();
    this.changes++;
    this.freshness.change(node, entry);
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
    const { timeUs, coverage } = this.moments[this.moments.length - 1];
    this.coverage.push({ x: timeUs, y: coverage });
  }

  private stir(): void {
    this.catchUp();
    this.stirredUs[0] ??= this.world.nowUs;
    this.stirredUs[1] = this.world.nowUs;
  }

  private catchUp(nowUs = this.world.nowUs): void {
    if (nowUs === this.lastEventUs) return;
    if (this.changes >= this.changesPerMoment) {
      this.changes %= this.changesPerMoment;
      this.take(this.lastEventUs);
    }
    while (this.slicesUs[this.nextSlice] < nowUs) this.take(this.slicesUs[this.nextSlice++]);
    this.lastEventUs = nowUs;
  }

  private take(timeUs: number): void {
    const sinceUs = this.moments.at(-1)?.timeUs;
    if (timeUs === sinceUs) return;
    const cells = new Uint8Array(this.world.size * CELL_BYTES);
    let upNodes = 0;
    let shares = 0;
    let awakeShares = 0;
    for (let node = 0; node < this.world.size; node++) {
      this.countAwake(node, timeUs);
      const share = this.freshness.shareOf(node);
      const awakeShare = sinceUs === undefined ? this.listening[node] : this.awakeUs[node] / (timeUs - sinceUs);
      writeCell(cells, node, { share, awakeShare, up: this.up[node] === 1, sent: this.sent[node] === 1 });
      upNodes += this.up[node];
      shares += this.up[node] * share;
      awakeShares += this.up[node] * awakeShare;
    }
    this.sent.fill(0);
    this.awakeUs.fill(0);
    this.cells.push(cells);
    const [coverage, awakeShare] = [shares, awakeShares].map((sum) => (upNodes > 0 ? sum / upNodes : 0));
    const [firstUs, lastUs] = this.stirredUs.splice(0);
    if (firstUs !== undefined) {
      this.coverage.push({ x: firstUs, y: this.moments.at(-1)?.coverage ?? 0 }, { x: lastUs, y: coverage });
    }
    this.moments.push({ timeUs, coverage, awakeShare, packets: this.packets });
  }

  private countAwake(node: number, untilUs: number): void {
    this.awakeUs[node] += this.listening[node] * (untilUs - this.countedToUs[node]);
    this.countedToUs[node] = untilUs;
  }
}
