// The adaptive adversary of Theorem 3.1 in Georgiou, Gilbert, Guerraoui and Kowalski, "Asynchronous Gossip".

import { BROADCAST } from "../../runtime/abi.js";
import type { Medium } from "../observer.js";
import type { World } from "../world.js";

/** Copies of each frozen node, from which its sends are estimated. */
const CLONES = 16;
/** Where every module keeps its random generator: see docs/module-interface.md. */
const GENERATOR_AT = 4;

/** What a node would do if it heard nothing more. */
interface Forecast {
  node: number;
  /** Expected. */
  messages: number;
  /** Expected, for each addressee. */
  messagesTo: Float64Array;
}

/**
 * Freezes f/2 nodes for f steps, where f is what the scenario's crashes leave of the fault bound and a step is one frame
 * time. A protocol must then either send many messages or take long, and the run's figures say which it did.
 */
export function freezeAndIsolate(world: World): void {
  world.medium = new Freezer(world, world.medium);
}

class Freezer implements Medium {
  private readonly faults: number;
  private readonly stepUs: number;
  private readonly frozen: Set<number>;
  private readonly muted = new Set<number>();
  private readonly isolated = new Set<number>();
  private readonly withheld: Parameters<Medium["send"]>[] = [];
  private crashes = 0;
  private withheldPackets = 0;

  constructor(
    private readonly world: World,
    private readonly medium: Medium,
  ) {
    const { scenario, configs, frameUs } = world.plan;
    this.faults = Math.max(0, configs[0].faultBound - scenario.crashes);
    this.stepUs = frameUs;
    const nodes = world.random("frozen nodes").shuffle(configs.map((_, node) => node));
    this.frozen = new Set(nodes.slice(0, this.faults >> 1));
    if (this.frozen.size > 0) world.timers.at(this.faults * this.stepUs, () => this.thaw());
    world.observe({
      finish: ({ totals }) => {
        totals.adversaryCrashes = this.crashes;
        totals.withheldPackets = this.withheldPackets;
      },
    });
  }

  /** A frozen node takes no step. What is sent to it meanwhile it merges, as its first step would. */
  ready(node: number): boolean {
    return !this.frozen.has(node) && this.medium.ready(node);
  }

  send(from: number, to: number, frame: number): void {
    if (this.muted.has(from)) return void this.withheld.push([from, to, frame]);
    if (this.isolated.has(from)) {
      for (const helper of this.addressees(from, to)) if (!this.isolated.has(helper)) this.crash(helper);
    }
    this.medium.send(from, to, frame);
  }

  private thaw(): void {
    const { world } = this;
    const sleepers = [...this.frozen];
    const isBusy = (node: number): boolean => !this.frozen.has(node) && world.deadlineOf(node) < Infinity;
    // The others are slow already, and cannot tell this run from one in which the frozen nodes crashed at the start.
    if (world.upNodes().some(isBusy) || world.quietAtUs > world.nowUs) sleepers.forEach((node) => this.crash(node));
    else this.isolate(sleepers.filter((node) => world.up[node]).map((node) => this.forecast(node)));
    this.frozen.clear();
    for (const node of sleepers) world.service(node);
    world.timers.at(world.nowUs + this.isolationUs, () => this.release());
  }

  private isolate(forecasts: Forecast[]): void {
    const shy = forecasts.filter(({ messages }) => messages < this.faults / 32);
    // Case 1: most are promiscuous, so they are left to talk unheard.
    if (shy.length < 2 || 2 * shy.length <= forecasts.length)
      return forecasts.forEach(({ node }) => this.muted.add(node));

    // Case 2: only the two that are least likely to call each other are spared, and whoever they call is crashed.
    const calls = ([p, q]: Forecast[]): number => p.messagesTo[q.node] + q.messagesTo[p.node];
    const pairs = shy.flatMap((p, place) => shy.slice(place + 1).map((q) => [p, q]));
    for (const { node } of pairs.reduce((best, pair) => (calls(pair) < calls(best) ? pair : best)))
      this.isolated.add(node);
    for (const { node } of forecasts) if (!this.isolated.has(node)) this.crash(node);
  }

  private release(): void {
    this.muted.clear();
    this.isolated.clear();
    for (const [from, to, frame] of this.withheld.splice(0)) {
      this.withheldPackets += this.addressees(from, to).length;
      this.medium.send(from, to, frame);
    }
  }

  /** Runs copies of the node alone. Each gets fresh randomness, as the adversary may not see coins before they are tossed. */
  private forecast(node: number): Forecast {
    const { world } = this;
    const { instance, plan } = world;
    const [io, clone] = [instance.allocateIo(plan.ioBytes), instance.allocate(plan.stateBytes[node])];
    const random = world.random(`clones of ${node}`);
    const messagesTo = new Float64Array(world.size);
    const startUs = world.clocks.read(node, world.nowUs);
    for (let copy = 0; copy < CLONES; copy++) {
      instance.bytes.set(world.stateOf(node), clone);
      instance.words[(clone + GENERATOR_AT) >> 2] = random.word();
      // The limit on polls is far past promiscuous. It guards against a module that never stops.
      for (let nowUs = startUs, polls = 0; polls < CLONES * this.faults; polls++) {
        instance.calls.next_deadline(clone, io);
        nowUs = Math.max(nowUs, instance.timeOf(io));
        if (nowUs >= startUs + this.isolationUs) break;
        instance.setTime(io, nowUs);
        instance.calls.poll(clone, io);
        if (instance.lengthOf(io) === 0) continue;
        for (const to of this.addressees(node, instance.peerOf(io))) messagesTo[to] += 1 / CLONES;
      }
    }
    return { node, messages: messagesTo.reduce((sum, amount) => sum + amount, 0), messagesTo };
  }

  private addressees(from: number, to: number): number[] {
    return to === BROADCAST ? this.world.plan.topology.neighbours[from] : [to];
  }

  private crash(node: number): void {
    if (this.crashes === this.faults || (!this.world.up[node] && !this.frozen.has(node))) return;
    this.crashes++;
    this.world.kill(node);
  }

  private get isolationUs(): number {
    return (this.faults / 2) * this.stepUs;
  }
}
