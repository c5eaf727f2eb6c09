import type { Entry } from "../runtime/instance.js";

export interface Violation {
  property: string;
  /** `--seed` with this and `--runs 1` replays the run. */
  seed: number;
  detail: string;
}

/** What one run measured. */
export interface RunResult {
  seed: number;
  /** Names end in their unit. */
  totals: Record<string, number>;
  perNode: Record<string, ArrayLike<number>>;
  violations: Violation[];
}

/** What a run tells its checkers, meters, faults and recorders. Frames are addresses, good only during the call. */
export interface Hooks {
  /** The node started or restarted, with fresh state unless `restored`. */
  boot(node: number, restored: boolean): void;
  crash(node: number): void;
  /** The node is about to be given a value. */
  submit(node: number, value: Uint8Array, tag: number): void;
  /** The node asked for its state to be saved before its next frame leaves. */
  persist(node: number): void;
  /** The node handed a frame to its radio. `to` may be BROADCAST. */
  send(from: number, to: number, frame: number): void;
  /** A packet went on air: a frame, a retry or an acknowledgement. */
  transmit(node: number, bytes: number, airtimeUs: number): void;
  /** The module was given a frame, and returned `status`. */
  deliver(from: number, to: number, frame: number, status: number): void;
  change(node: number, entry: Entry): void;
  /** The node turned its receiver on or off. */
  listen(node: number, on: boolean): void;
  /** The run is over. Add figures to `result`, and report violations to the world. */
  finish(result: RunResult): void;
}

export type Observer = Partial<Hooks>;

/** How frames get from node to node. */
export interface Medium {
  /** Whether the node's radio can take a frame. After saying no, the medium calls `world.service(node)` once it can. */
  ready(node: number): boolean;
  /** Whether the radio is still working on a frame, which keeps a node that may doze awake. */
  holdsFrame?(node: number): boolean;
  /** Takes over the hold on `frame`. It calls `world.transmit` and `world.deliver`, never the latter from in here. */
  send(from: number, to: number, frame: number): void;
}
