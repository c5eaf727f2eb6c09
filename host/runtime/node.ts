import { InputError } from "../errors.js";
import { type CounterName, ModuleError, PERSIST, expectOk } from "./abi.js";
import type { NodeConfig } from "./config.js";
import { type Entry, Instance, ioBytesFor } from "./instance.js";
import { type SnapshotOwner, decodeSnapshot, encodeSnapshot } from "./snapshot.js";

const BAD_VALUE = -6;

export interface Frame {
  /** A node's id, or BROADCAST. */
  to: number;
  bytes: Uint8Array;
  /** How many values it carries. */
  rumors: number;
}

/** One node, driven by hand. It does no I/O and has no clock: the caller gives it frames and times, in microseconds. */
export class MeshNode {
  readonly id: number;
  readonly stateBytes: number;
  private readonly instance: Instance;
  private readonly owner: SnapshotOwner;
  private readonly state: number;
  private readonly io: number;
  private readonly ioBytes: number;
  private latestUs = 0;
  private unsaved = false;

  /** @internal Use `createNode`. */
  constructor(module: BufferSource | WebAssembly.Module, config: NodeConfig, nowUs: number) {
    this.instance = new Instance(module);
    this.id = config.id;
    this.ioBytes = ioBytesFor(config);
    this.io = this.instance.allocateIo(this.ioBytes);
    this.stateBytes = this.instance.stateSize(this.io, config);
    this.state = this.instance.allocate(this.stateBytes);
    this.instance.init(this.state, this.stateBytes, this.io, config, this.advance(nowUs));
    this.owner = { moduleId: this.instance.calls.module_id(0, 0), config, stateBytes: this.stateBytes };
  }

  /** Publishes or proposes a value. `tag` is an instance or a deadline, where the protocol takes one. */
  submit(value: Uint8Array, nowUs: number, tag = 0): void {
    if (value.length > this.ioBytes) throw new ModuleError(BAD_VALUE);
    this.instance.setData(this.io, value);
    this.instance.setTag(this.io, tag);
    expectOk(this.call("submit", nowUs));
  }

  /** Returns false for a frame that the module rejected and counted. */
  receive(from: number, frame: Uint8Array, nowUs: number): boolean {
    // What the block cannot carry goes in as an empty frame, so that the module still counts it.
    const fits = frame.length <= this.ioBytes && from === (from & 0xffff);
    this.instance.setData(this.io, fits ? frame : new Uint8Array());
    this.instance.setPeer(this.io, from);
    return this.call("receive", nowUs) >= 0;
  }

  /** The next frame to send. Call it once `nextDeadlineUs` has come and the radio is free. */
  poll(nowUs: number): Frame | undefined {
    const { instance, io } = this;
    expectOk(this.call("poll", nowUs));
    if (instance.lengthOf(io) === 0) return undefined;
    return { to: instance.peerOf(io), bytes: instance.dataOf(io).slice(), rumors: instance.rumorsOf(io) };
  }

  /** When to poll next: Infinity once the node is quiescent. */
  get nextDeadlineUs(): number {
    this.instance.calls.next_deadline(this.state, this.io);
    return this.instance.timeOf(this.io);
  }

  /** Whether the receiver may be off until the next deadline. */
  get mayDoze(): boolean {
    return this.instance.calls.next_deadline(this.state, this.io) === 1;
  }

  /** Whether a snapshot must reach storage before the next frame leaves. Taking one clears it. */
  get mustPersist(): boolean {
    return this.unsaved;
  }

  /** An origin's value. An agreement protocol gives its decision as origin 0. */
  read(origin: number): Entry | undefined {
    return origin === (origin & 0xffff) ? this.instance.read(this.state, this.io, origin) : undefined;
  }

  /** The entries that changed since the last call. */
  takeChanges(): Entry[] {
    const changes: Entry[] = [];
    for (let entry; (entry = this.instance.nextChange(this.state, this.io));) changes.push(entry);
    return changes;
  }

  counter(name: CounterName): number {
    return this.instance.counter(this.state, this.io, name);
  }

  snapshot(): Uint8Array {
    this.unsaved = false;
    const state = this.instance.bytes.subarray(this.state, this.state + this.stateBytes);
    return encodeSnapshot(this.owner, { timeUs: this.latestUs, state });
  }

  /** Takes up a snapshot of a node so configured, and returns the time to continue from. A torn one is refused whole. */
  restore(snapshot: Uint8Array, nowUs: number): number {
    const { timeUs, state } = decodeSnapshot(this.owner, snapshot);
    this.latestUs = Math.max(this.advance(nowUs), timeUs);
    this.instance.bytes.set(state, this.state);
    this.instance.setTag(this.io, this.owner.config.seed);
    expectOk(this.call("resume", nowUs));
    return this.latestUs;
  }

  private call(name: "submit" | "receive" | "poll" | "resume", nowUs: number): number {
    this.instance.setTime(this.io, this.advance(nowUs));
    const status = this.instance.calls[name](this.state, this.io);
    if (status > 0 && status & PERSIST) this.unsaved = true;
    return status;
  }

  /** Modules rely on a clock that never runs backwards. */
  private advance(nowUs: number): number {
    if (!(nowUs >= 0 && nowUs <= Number.MAX_SAFE_INTEGER)) {
      throw new InputError(`expected a time in microseconds, not ${nowUs}`);
    }
    return (this.latestUs = Math.max(this.latestUs, Math.floor(nowUs)));
  }
}
