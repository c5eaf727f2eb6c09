import { Random } from "../random.js";
import { CHANGED, type CounterName, PERSIST, faultName } from "../runtime/abi.js";
import type { NodeConfig } from "../runtime/config.js";
import type { Calls, Entry, Instance } from "../runtime/instance.js";
import { Clocks } from "./clocks.js";
import { Frames, NO_FRAME } from "./frames.js";
import type { Hooks, Medium, Observer, Violation } from "./observer.js";
import type { Plan } from "./plan.js";
import { Timers } from "./timers.js";

type Listeners = { [Name in keyof Hooks]: Hooks[Name][] };

/** The frames that one node's module has made and taken, and the rumors in them. */
export class Work {
  sentFrames = 0;
  sentRumors = 0;
  receivedFrames = 0;
  receivedRumors = 0;
}

/** One run: the nodes, their clocks and the loop that a host on a board also runs. It knows no protocol. */
export class World {
  readonly size: number;
  readonly timers = new Timers();
  readonly clocks: Clocks;
  readonly frames: Frames;
  readonly instance: Instance;
  /** This run's own copies, which may be changed before a node boots. */
  readonly configs: NodeConfig[];
  readonly up: Uint8Array;
  readonly listening: Uint8Array;
  /** How often each node has crashed. */
  readonly crashes: Uint32Array;
  /** When each node's values last changed. */
  readonly changedAtUs: Float64Array;
  /** What each node put on air. */
  readonly traffic: Record<"packets" | "rumors" | "bytes" | "airtimeUs", Float64Array>;
  readonly work: Work[];
  readonly violations: Violation[] = [];
  readonly listeners: Listeners = {
    boot: [],
    crash: [],
    submit: [],
    persist: [],
    send: [],
    transmit: [],
    deliver: [],
    change: [],
    listen: [],
    finish: [],
  };
  medium!: Medium;
  /** Sees each delivery first. If it returns true it has taken the frame over, and calls `arrive` in its own time. */
  detour?: (from: number, to: number, frame: number) => boolean;
  /** When the last packet so far ends. */
  quietAtUs = 0;
  /** Polls so far. */
  steps = 0;
  stopped = false;

  private readonly killed = new Set<number>();
  private readonly calls: Calls;
  private readonly io: number;
  private readonly states: Int32Array;
  private readonly firstWakeTimer: number;
  private readonly deadlinesUs: Float64Array;
  private readonly seeds: Random;
  private readonly maxSteps: number;

  constructor(
    readonly plan: Plan,
    readonly seed: number,
  ) {
    const size = (this.size = plan.configs.length);
    const instance = (this.instance = plan.instance);
    const perNode = (): Float64Array => new Float64Array(size);
    instance.freeAll();
    this.calls = instance.calls;
    this.io = instance.allocateIo(plan.ioBytes);
    this.states = Int32Array.from(plan.stateBytes, (bytes) => instance.allocate(bytes));
    this.frames = new Frames(instance, plan.ioBytes);
    this.clocks = new Clocks(size);
    this.seeds = this.random("nodes");
    const sharedSeed = this.seeds.word();
    this.configs = plan.configs.map((config) => ({ ...config, sharedSeed, options: config.options.slice() }));
    this.up = new Uint8Array(size);
    this.listening = new Uint8Array(size);
    this.crashes = new Uint32Array(size);
    this.changedAtUs = perNode();
    this.deadlinesUs = perNode();
    this.traffic = { packets: perNode(), rumors: perNode(), bytes: perNode(), airtimeUs: perNode() };
    this.work = this.configs.map(() => new Work());
    this.firstWakeTimer = this.timers.createMany(size, (node) => this.wake(node));
    this.maxSteps = plan.scenario.limits.steps;
  }

  get nowUs(): number {
    return this.timers.nowUs;
  }

  /** A stream of this run's randomness. */
  random(purpose: string): Random {
    return new Random(this.seed, purpose);
  }

  /** Observers hear events in the order of their coming. One that comes `first` hears a cause before its effects. */
  observe(observer: Observer, place: "first" | "last" = "last"): void {
    for (const name of Object.keys(this.listeners) as (keyof Hooks)[]) {
      const hook = observer[name];
      if (hook) (this.listeners[name] as unknown[])[place === "first" ? "unshift" : "push"](hook.bind(observer));
    }
  }

  /** Keeps the first violation of each property. */
  violate(property: string, detail: string): void {
    if (!this.violations.some((known) => known.property === property)) {
      this.violations.push({ property, seed: this.seed, detail });
    }
  }

  label(node: number): string {
    return this.plan.topology.labels[node];
  }

  /** The nodes that are up. At the end of a run, the correct ones. */
  upNodes(): number[] {
    return this.configs.map((_, node) => node).filter((node) => this.up[node]);
  }

  /** Starts a node afresh, or from a copy of its `stateOf`. */
  boot(node: number, saved?: Uint8Array): void {
    if (this.killed.has(node)) return;
    const { instance, io } = this;
    const config = this.configs[node];
    config.seed = this.seeds.word();
    config.restarted = this.crashes[node] > 0;
    let status = 0;
    if (saved) {
      instance.bytes.set(saved, this.states[node]);
      instance.setTag(io, config.seed);
      instance.setTime(io, this.localUs(node));
      status = this.calls.resume(this.states[node], io);
    } else {
      instance.init(this.states[node], this.plan.stateBytes[node], io, config, this.localUs(node));
    }
    this.up[node] = 1;
    this.setListening(node, 1);
    for (const hook of this.listeners.boot) hook(node, saved !== undefined);
    this.react(node, status);
    this.serviceSoon(node);
  }

  crash(node: number): void {
    if (!this.up[node]) return;
    this.setListening(node, 0);
    this.up[node] = 0;
    this.crashes[node]++;
    this.timers.clear(this.firstWakeTimer + node);
    for (const hook of this.listeners.crash) hook(node);
  }

  /** Crashes a node for good, even if it is down just now: nothing boots it again. */
  kill(node: number): void {
    this.killed.add(node);
    this.crash(node);
  }

  /** Gives a node that is up a value. Returns the module's status. */
  submit(node: number, value: Uint8Array, tag = 0): number {
    const { instance, io } = this;
    for (const hook of this.listeners.submit) hook(node, value, tag);
    instance.setData(io, value);
    instance.setTag(io, tag);
    instance.setTime(io, this.localUs(node));
    const status = this.calls.submit(this.states[node], io);
    this.react(node, status);
    this.serviceSoon(node);
    return status;
  }

  /** Counts a packet that goes on air now, or that waits in a queue and ends at `endsUs`. */
  transmit(node: number, bytes: number, airtimeUs: number, rumors: number, endsUs = this.nowUs + airtimeUs): void {
    const { traffic } = this;
    traffic.packets[node]++;
    traffic.rumors[node] += rumors;
    traffic.bytes[node] += bytes;
    traffic.airtimeUs[node] += airtimeUs;
    if (endsUs > this.quietAtUs) this.quietAtUs = endsUs;
    const hooks = this.listeners.transmit;
    for (let index = 0; index < hooks.length; index++) hooks[index](node, bytes, airtimeUs);
  }

  /** A medium's frame has reached a node. This leaves the hold on it as it was. */
  deliver(from: number, to: number, frame: number): void {
    if (!this.detour?.(from, to, frame)) this.arrive(from, to, frame);
  }

  /** Hands a frame to a node, if it is listening. This overwrites the frame's `peer`. */
  arrive(from: number, to: number, frame: number): void {
    if (!this.listening[to]) return;
    const { instance } = this;
    instance.setPeer(frame, this.configs[from].id);
    instance.setTime(frame, this.localUs(to));
    const status = this.calls.receive(this.states[to], frame);
    if (status > 0) this.react(to, status);
    const work = this.work[to];
    work.receivedFrames++;
    work.receivedRumors += instance.rumorsOf(frame);
    const hooks = this.listeners.deliver;
    for (let index = 0; index < hooks.length; index++) hooks[index](from, to, frame, status);
    this.service(to);
  }

  /** Polls a node for as long as it is due and its radio is free, and then sets its timer. */
  service(node: number): void {
    const { instance, io } = this;
    const localUs = this.localUs(node);
    while (this.up[node] && !this.stopped) {
      const mayDoze = this.calls.next_deadline(this.states[node], io);
      const deadlineUs = instance.timeOf(io);
      const isDue = deadlineUs <= localUs;
      const on = isDue || mayDoze !== 1 || this.medium.holdsFrame?.(node) ? 1 : 0;
      if (this.listening[node] !== on) this.setListening(node, on);
      if (!isDue && deadlineUs < Infinity) {
        this.deadlinesUs[node] = deadlineUs;
        return this.timers.set(this.firstWakeTimer + node, this.clocks.when(node, deadlineUs));
      }
      if (!isDue || !this.medium.ready(node)) return this.timers.clear(this.firstWakeTimer + node);
      this.poll(node, localUs);
    }
  }

  /** When the node next wants to be polled, by its own clock. */
  deadlineOf(node: number): number {
    this.calls.next_deadline(this.states[node], this.io);
    return this.instance.timeOf(this.io);
  }

  read(node: number, origin: number): Entry | undefined {
    return this.instance.read(this.states[node], this.io, origin);
  }

  /** How a node's copy of `origin` compares with `expected`. Faster than `read`, for checkers that look at every pair. */
  compare(node: number, origin: number, expected: Uint8Array): "absent" | "same" | "different" {
    this.instance.setPeer(this.io, origin);
    if (this.calls.read(this.states[node], this.io) < 0) return "absent";
    return this.instance.holds(this.io, expected) ? "same" : "different";
  }

  counter(node: number, name: CounterName): number {
    return this.instance.counter(this.states[node], this.io, name);
  }

  /** A view of the node's state, good until the next call. */
  stateOf(node: number): Uint8Array {
    return this.instance.bytes.subarray(this.states[node], this.states[node] + this.plan.stateBytes[node]);
  }

  private localUs(node: number): number {
    return this.clocks.read(node, this.timers.nowUs);
  }

  private serviceSoon(node: number): void {
    this.deadlinesUs[node] = 0;
    this.timers.set(this.firstWakeTimer + node, this.nowUs);
  }

  private wake(node: number): void {
    this.clocks.reach(node, this.deadlinesUs[node]);
    this.service(node);
  }

  private poll(node: number, localUs: number): void {
    const { instance, frames } = this;
    const draft = frames.draft;
    instance.setTime(draft, localUs);
    const status = this.calls.poll(this.states[node], draft);
    if (++this.steps >= this.maxSteps) this.stopped = true;
    const length = instance.lengthOf(draft);
    if (status < 0 || length > this.plan.mtu) return this.refusePoll(node, status);
    const frame = length > 0 ? frames.keep() : NO_FRAME;
    if (status > 0) this.react(node, status);
    if (frame === NO_FRAME) return;
    if (!this.up[node]) return frames.release(frame);
    const work = this.work[node];
    work.sentFrames++;
    work.sentRumors += instance.rumorsOf(frame);
    if (this.listeners.send.length > 0) this.sendObserved(node, instance.peerOf(frame), frame);
    else this.medium.send(node, instance.peerOf(frame), frame);
  }

  private refusePoll(node: number, status: number): void {
    const fault = status < 0 ? `failed with ${faultName(status)}` : "gave a frame over the MTU";
    this.violate("interface", `a poll of node ${this.label(node)} ${fault}`);
    this.stopped = true;
  }

  private sendObserved(node: number, to: number, frame: number): void {
    // The hold keeps the frame whole for the observers, whatever the medium does with it.
    this.frames.retain(frame);
    this.medium.send(node, to, frame);
    for (const hook of this.listeners.send) hook(node, to, frame);
    this.frames.release(frame);
  }

  private react(node: number, status: number): void {
    if (status <= 0) return;
    if (status & PERSIST) for (const hook of this.listeners.persist) hook(node);
    if (!(status & CHANGED)) return;
    this.changedAtUs[node] = this.nowUs;
    if (this.listeners.change.length === 0) return;
    for (let entry; (entry = this.instance.nextChange(this.states[node], this.io));) {
      for (const hook of this.listeners.change) hook(node, entry);
    }
  }

  private setListening(node: number, on: number): void {
    if (this.listening[node] === on) return;
    this.listening[node] = on;
    for (const hook of this.listeners.listen) hook(node, on === 1);
  }
}
