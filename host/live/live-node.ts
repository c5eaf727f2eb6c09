import { EventEmitter } from "node:events";
import { type NodeOptions, createNode } from "../create-node.js";
import { InputError } from "../errors.js";
import { BROADCAST, KEY_BYTES } from "../runtime/abi.js";
import type { Entry } from "../runtime/instance.js";
import type { MeshNode } from "../runtime/node.js";
import { type Protocol, isProvisioned } from "../runtime/protocol.js";
import { findProtocol } from "../runtime/registry.js";
import { mtuFor, seal, unseal } from "./envelope.js";
import { readState, writeState } from "./state-file.js";
import { UdpRadio } from "./udp.js";

/** A full frame's time on ESP-NOW. */
const FRAME_US = 2536;
/** State that the module did not ask to persist is saved this long after a value changes. */
const SAVE_DELAY_MS = 1000;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

export interface LiveNodeOptions extends Omit<NodeOptions, "protocol" | "mtu" | "links" | "restarted" | "nowUs"> {
  /** Default "hush". */
  protocol?: string;
  /** Default 0, which takes a free one. */
  port?: number;
  /** The address to listen on. Default 127.0.0.1. */
  bind?: string;
  /** HOST:PORT of each node in earshot. */
  peers?: readonly string[];
  /** The network key, of 32 bytes. Without one, anyone who can reach the port is a member. */
  key?: Uint8Array;
  /** Where the node keeps its state across restarts. */
  stateFile?: string;
  /**
   * Whether the node ran before and has lost its state, in which case it must not vote again. By default it has not if
   * `stateFile` is yet to be made, and may have if there is no `stateFile`.
   */
  restarted?: boolean;
  /** The share of arriving datagrams to drop, for testing. */
  loss?: number;
}

interface LiveNodeEvents {
  /** A value or a decision, this node's own included. A restored node first gives all that it holds. */
  change: [entry: Entry];
  /** Something that an operator should know. The node goes on. */
  warning: [message: string];
  /** The node has stopped, as when it could not save its state. */
  error: [error: Error];
}

/** A node on UDP: a module with a clock, a socket and a file. Listen to its events, then `start` it. */
export class LiveNode extends EventEmitter<LiveNodeEvents> {
  /** Datagrams so far. Each that arrives counts once, under what became of it. */
  readonly counts = { sent: 0, accepted: 0, rejected: 0, forOthers: 0, malformed: 0, wrongTag: 0, lost: 0 };
  readonly valueBytes: number;
  private readonly protocol: Protocol;
  private readonly node: MeshNode;
  private readonly restarted: boolean;
  private readonly warned = new Set<string>();
  /** The wall clock at start, so that time spent switched off has passed for the module too. */
  private originUs = performance.timeOrigin * 1000;
  private radio?: UdpRadio;
  private radioFreeUs = 0;
  private wake?: { atUs: number; timer: NodeJS.Timeout };
  private saveTimer?: NodeJS.Timeout;
  private isClosed = false;

  /** Throws an InputError for bad options or a bad state file, and a ModuleError for what the module refuses. */
  constructor(private readonly options: LiveNodeOptions) {
    super();
    const protocol = (this.protocol = findProtocol(options.protocol ?? "hush"));
    const { key, stateFile } = options;
    const snapshot = stateFile === undefined ? undefined : readState(stateFile);
    this.restarted = snapshot === undefined && (options.restarted ?? stateFile === undefined);
    checkOptions(options, protocol, this.restarted);
    this.valueBytes = protocol.binary ? 1 : (options.valueBytes ?? 8);
    const hosted = { mtu: mtuFor(key), links: "lossy", restarted: this.restarted, nowUs: this.nowUs() } as const;
    this.node = createNode({ ...options, protocol: protocol.id, frameUs: options.frameUs ?? FRAME_US, ...hosted });
    if (snapshot) this.restore(snapshot);
  }

  /** The port that the node listens on, once started. */
  get port(): number | undefined {
    return this.radio?.port;
  }

  async start(): Promise<void> {
    if (this.radio || this.isClosed) throw new Error("a LiveNode starts once");
    const { bind = "127.0.0.1", port = 0, peers = [] } = this.options;
    const radio = await UdpRadio.open(bind, port, {
      onDatagram: (datagram) => this.guard(() => this.receive(datagram)),
      onWarning: (message) => this.emit("warning", message),
    });
    try {
      for (const peer of peers) await radio.addPeer(peer);
      if (this.isClosed) return await radio.close();
      // From here on, a missing file no longer means a new node.
      this.save();
    } catch (error) {
      await radio.close();
      throw error;
    }
    this.radio = radio;
    if (this.restarted && this.protocol.family === "agreement") {
      this.emit(
        "warning",
        "this node may have voted in an earlier life, so it will not vote again on what was open then",
      );
    }
    const pending = this.node.takeChanges();
    const held = this.entries().filter(({ origin }) => !pending.some((entry) => entry.origin === origin));
    this.settle([...held, ...pending]);
  }

  /** Adds a node in earshot, as HOST:PORT, to one that has started. */
  async addPeer(peer: string): Promise<void> {
    if (!this.radio) throw new Error("the node is not running");
    await this.radio.addPeer(peer);
  }

  /** Publishes or proposes a value, padded with zeros. `tag` is an instance or a deadline, where the protocol takes one. */
  publish(value: Uint8Array, tag = 0): void {
    if (this.isClosed) throw new Error("the node is closed");
    if (value.length > this.valueBytes) {
      throw new InputError(`the value has ${value.length} bytes, and this mesh's values have ${this.valueBytes}`);
    }
    if (tag !== tag >>> 0) throw new InputError(`tag: expected a whole number below 2^32, not ${tag}`);
    const padded = new Uint8Array(this.valueBytes);
    padded.set(value);
    this.node.submit(padded, this.nowUs(), tag);
    if (this.radio) this.guard(() => this.settle());
  }

  /** An origin's value. An agreement protocol gives its decision as origin 0. */
  read(origin: number): Entry | undefined {
    return this.node.read(origin);
  }

  /** Every value that the node holds. */
  entries(): Entry[] {
    const origins = this.protocol.family === "agreement" ? 1 : this.options.capacity;
    return Array.from({ length: origins }, (_, origin) => this.read(origin)).filter((entry) => entry !== undefined);
  }

  /** Whether the node will send nothing more until it hears a frame or is given a value. */
  get isSilent(): boolean {
    return this.node.nextDeadlineUs === Infinity;
  }

  /** Saves the state, and frees the port. */
  async close(): Promise<void> {
    const radio = this.halt();
    try {
      if (radio) this.save();
    } finally {
      await radio?.close();
    }
  }

  private nowUs(): number {
    return Math.floor(this.originUs + performance.now() * 1000);
  }

  private restore(snapshot: Uint8Array): void {
    try {
      const nowUs = this.nowUs();
      this.originUs += this.node.restore(snapshot, nowUs) - nowUs;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const fix = "Start the node as before, or move the file away and start it as restarted (--restarted)";
      throw new InputError(`${this.options.stateFile}: ${error.message}. ${fix}`);
    }
  }

  private receive(datagram: Buffer): void {
    if (!this.radio) return;
    const fate = this.deliver(datagram);
    this.counts[fate]++;
    if (fate === "wrongTag") this.warnOnce("dropped a frame with a wrong tag: its sender has another key, or none");
    if (fate === "rejected")
      this.warnOnce("rejected a frame: its sender is no neighbour, or has other settings or a key");
    if (fate !== "accepted") return;
    if (this.node.counter("idConflicts") > 0) this.warnOnce(`another node seems to use the id ${this.node.id}`);
    this.settle();
  }

  private deliver(datagram: Buffer): keyof LiveNode["counts"] {
    if (Math.random() < (this.options.loss ?? 0)) return "lost";
    const envelope = unseal(datagram, this.options.key);
    if (typeof envelope === "string") return envelope;
    if (envelope.to !== BROADCAST && envelope.to !== this.node.id) return "forOthers";
    return this.node.receive(envelope.from, envelope.frame, this.nowUs()) ? "accepted" : "rejected";
  }

  private poll(): void {
    const nowUs = this.nowUs();
    const frame = nowUs >= this.dueUs() ? this.node.poll(nowUs) : undefined;
    if (frame) {
      if (this.node.mustPersist) this.save();
      this.radio?.send(seal({ from: this.node.id, to: frame.to, frame: frame.bytes }, this.options.key));
      this.counts.sent++;
      // The module's timing assumes a radio's pace. Measured from the plan, a late timer does not slow the next frame.
      const frameUs = this.options.frameUs ?? FRAME_US;
      this.radioFreeUs = Math.max(this.radioFreeUs, nowUs - frameUs) + frameUs;
    }
    this.settle();
  }

  private dueUs(): number {
    return Math.max(this.node.nextDeadlineUs, this.radioFreeUs);
  }

  /** After each call into the module: arms the next poll, and reports what changed. */
  private settle(changes = this.node.takeChanges()): void {
    const atUs = this.dueUs();
    // An armed timer that is early only costs a look. Putting it off would let a stream of frames starve the sender.
    if (atUs < (this.wake?.atUs ?? Infinity)) {
      clearTimeout(this.wake?.timer);
      const nowUs = this.nowUs();
      const delayMs = Math.min(Math.ceil(Math.max(0, atUs - nowUs) / 1000), LONGEST_TIMER_MS);
      const timer = setTimeout(() => {
        this.wake = undefined;
        this.guard(() => this.poll());
      }, delayMs);
      this.wake = { atUs: delayMs <= 1 ? 0 : atUs, timer };
    }
    if (changes.length === 0 && !this.node.mustPersist) return;
    // Whoever acts on a decision relies on it as a peer would.
    if (changes.length > 0 && this.node.mustPersist) this.save();
    else if (this.options.stateFile !== undefined)
      this.saveTimer ??= setTimeout(() => this.guard(() => this.save()), SAVE_DELAY_MS);
    for (const entry of changes) this.emit("change", entry);
  }

  private save(): void {
    clearTimeout(this.saveTimer);
    this.saveTimer = undefined;
    if (this.options.stateFile !== undefined) writeState(this.options.stateFile, this.node.snapshot());
  }

  private warnOnce(message: string): void {
    if (!this.warned.has(message)) this.emit("warning", message);
    this.warned.add(message);
  }

  /** A node that cannot keep its promises stops, which is a fault that every protocol tolerates. */
  private guard(action: () => void): void {
    try {
      action();
    } catch (error) {
      void this.halt()?.close();
      this.emit("error", error as Error);
    }
  }

  private halt(): UdpRadio | undefined {
    const { radio } = this;
    this.isClosed = true;
    this.radio = undefined;
    clearTimeout(this.wake?.timer);
    clearTimeout(this.saveTimer);
    return radio;
  }
}

function checkOptions(
  { id, capacity, key, loss = 0, neighbours }: LiveNodeOptions,
  protocol: Protocol,
  restarted: boolean,
): void {
  if (!(id < capacity)) throw new InputError(`id: ${id} is not below the capacity of ${capacity}. Ids start at 0`);
  if (key !== undefined && key.length !== KEY_BYTES)
    throw new InputError(`key: expected ${KEY_BYTES} bytes, not ${key.length}`);
  if (!(loss >= 0 && loss <= 1)) throw new InputError(`loss: expected a share from 0 to 1, not ${loss}`);
  if (isProvisioned(protocol) && protocol.assumes.topology !== "complete" && neighbours === undefined) {
    throw new InputError(`${protocol.id} must be told its neighbours' ids (--neighbours 1,2)`);
  }
  if (restarted && protocol.family === "agreement" && protocol.assumes.restarts !== "any") {
    throw new InputError(
      `${protocol.id} is unsafe on a node that has forgotten its votes. Give it a state file (--state), or vouch that it never ran (--new)`,
    );
  }
}
