import { instantiateSync } from "@assemblyscript/loader";
import { InputError } from "../errors.js";
import { ABI_VERSION, COUNTERS, type CounterName, IO, LIMITS, expectOk } from "./abi.js";
import { type NodeConfig, configBytes, writeConfig } from "./config.js";

const PAGE_BYTES = 65_536;
/** Addresses stay below 2 GiB, so that they are small integers to V8 and positive to Wasm. */
const MAX_MEMORY_BYTES = 2 ** 31 - PAGE_BYTES;

export const CALLS = [
  "abi_version",
  "module_id",
  "state_size",
  "init",
  "resume",
  "submit",
  "receive",
  "poll",
  "next_deadline",
  "read",
  "next_change",
  "counter",
] as const;
export type CallName = (typeof CALLS)[number];
export type Calls = Record<CallName, (state: number, io: number) => number>;

/** One origin's value, or a decision. */
export interface Entry {
  origin: number;
  value: Uint8Array;
  /** The value's version, or the decision's instance. 0 where the protocol has neither. */
  tag: number;
}

/** A running module and its memory, which any number of nodes share. Addresses outlive growth; the views do not. */
export class Instance {
  readonly calls: Calls;
  bytes!: Uint8Array;
  halves!: Uint16Array;
  words!: Uint32Array;
  private view!: DataView;
  private readonly memory: WebAssembly.Memory;
  private readonly heapBase: number;
  private top: number;

  constructor(module: BufferSource | WebAssembly.Module) {
    const { exports } = instantiateSync(module).instance;
    const isOurs = CALLS.every((name) => typeof exports[name] === "function");
    // The loader's own wrappers would cost more than the calls do.
    this.calls = Object.fromEntries(CALLS.map((name) => [name, exports[name]])) as Calls;
    if (!isOurs || this.calls.abi_version(0, 0) !== ABI_VERSION) {
      throw new InputError(`not a hushmesh module of interface version ${ABI_VERSION}`);
    }
    this.memory = exports.memory as WebAssembly.Memory;
    this.top = this.heapBase = (exports.__heap_base as WebAssembly.Global).value as number;
    this.refreshViews();
  }

  /** The address of `size` fresh bytes, aligned to 8. They are not cleared. */
  allocate(size: number): number {
    const address = this.top;
    const top = address + Math.ceil(size / 8) * 8;
    if (top > MAX_MEMORY_BYTES) throw new InputError("the nodes' state and the frames in flight need more than 2 GiB");
    if (top > this.bytes.length) {
      const wanted = Math.min(Math.max(top, 1.5 * this.bytes.length), MAX_MEMORY_BYTES);
      this.memory.grow(Math.ceil((wanted - this.bytes.length) / PAGE_BYTES));
      this.refreshViews();
    }
    this.top = top;
    return address;
  }

  /** An io block with room for `dataBytes`. */
  allocateIo(dataBytes: number): number {
    return this.allocate(IO.data + dataBytes);
  }

  get allocatedBytes(): number {
    return this.top - this.heapBase;
  }

  freeAll(): void {
    this.top = this.heapBase;
  }

  setTime(io: number, timeUs: number): void {
    this.words[io >> 2] = timeUs;
    this.words[(io >> 2) + 1] = timeUs / 2 ** 32;
  }

  /** Infinity for "never". */
  timeOf(io: number): number {
    const high = this.words[(io >> 2) + 1];
    return high === 0xffffffff ? Infinity : high * 2 ** 32 + this.words[io >> 2];
  }

  lengthOf(io: number): number {
    return this.words[(io + IO.length) >> 2] | 0;
  }

  peerOf(io: number): number {
    return this.halves[(io + IO.peer) >> 1];
  }

  setPeer(io: number, peer: number): void {
    this.halves[(io + IO.peer) >> 1] = peer;
  }

  rumorsOf(io: number): number {
    return this.halves[(io + IO.rumors) >> 1];
  }

  tagOf(io: number): number {
    return this.words[(io + IO.tag) >> 2];
  }

  setTag(io: number, tag: number): void {
    this.words[(io + IO.tag) >> 2] = tag;
  }

  /** A view, good until the next call or allocation. */
  dataOf(io: number): Uint8Array {
    return this.bytes.subarray(io + IO.data, io + IO.data + this.lengthOf(io));
  }

  setData(io: number, data: Uint8Array): void {
    this.words[(io + IO.length) >> 2] = data.length;
    this.bytes.set(data, io + IO.data);
  }

  /** Whether the data in `io` equals `expected`, without making a view. */
  holds(io: number, expected: Uint8Array): boolean {
    const { bytes } = this;
    const start = io + IO.data;
    const { length } = expected;
    let difference = this.lengthOf(io) ^ length;
    for (let at = 0; at < length; at++) difference |= bytes[start + at] ^ expected[at];
    return difference === 0;
  }

  /** Throws a ModuleError for a configuration that the module refuses. */
  stateSize(io: number, config: NodeConfig): number {
    this.setConfig(io, config);
    return expectOk(this.calls.state_size(0, io));
  }

  init(state: number, stateBytes: number, io: number, config: NodeConfig, nowUs: number): void {
    this.setConfig(io, config);
    this.setTag(io, stateBytes);
    this.setTime(io, nowUs);
    expectOk(this.calls.init(state, io));
  }

  read(state: number, io: number, origin: number): Entry | undefined {
    this.setPeer(io, origin);
    return this.calls.read(state, io) < 0 ? undefined : this.entryIn(io);
  }

  nextChange(state: number, io: number): Entry | undefined {
    return this.calls.next_change(state, io) < 0 ? undefined : this.entryIn(io);
  }

  counter(state: number, io: number, name: CounterName): number {
    this.setTag(io, COUNTERS.indexOf(name));
    return this.calls.counter(state, io);
  }

  private entryIn(io: number): Entry {
    return { origin: this.peerOf(io), value: this.dataOf(io).slice(), tag: this.tagOf(io) };
  }

  private setConfig(io: number, config: NodeConfig): void {
    this.words[(io + IO.length) >> 2] = writeConfig(config, this.view, io + IO.data);
  }

  private refreshViews(): void {
    const { buffer } = this.memory;
    this.bytes = new Uint8Array(buffer);
    this.halves = new Uint16Array(buffer);
    this.words = new Uint32Array(buffer);
    this.view = new DataView(buffer);
  }
}

/** The room that an io block needs for any call of a node so configured. A value may carry a bitmap of destinations. */
export function ioBytesFor({ mtu, valueBytes, capacity, neighbours }: NodeConfig): number {
  return Math.max(Math.min(mtu, LIMITS.mtu), configBytes(neighbours.length), valueBytes + Math.ceil(capacity / 8));
}
