import { hexOf } from "../../hex.js";
import { CHANGED, PERSIST, faultName } from "../../runtime/abi.js";
import type { NodeConfig } from "../../runtime/config.js";
import { type Instance, ioBytesFor } from "../../runtime/instance.js";
import { MAX_DRAWS, drawsBetween, seedsFor } from "./coins.js";
import { Catalogue, Table } from "./table.js";
import { ORIGIN_US, blankTimes, pollTimes } from "./times.js";

/** All that checkers see of a node. */
export interface View {
  entries: { origin: number; value: number; tag: number }[];
  exhausted: boolean;
}

export interface Frame {
  from: number;
  to: number;
  hex: string;
}

/** One way in which a call can end. */
export interface Outcome {
  /** The number of the node's next state. */
  local: number;
  persists: boolean;
  /** The number of the frame that it sent. */
  frame?: number;
  /** How the module broke its interface. */
  fault?: string;
}

/** The first state met of all that differ only in clock readings, the generator and counter 0. */
interface Local {
  words: Int32Array;
  nowUs: number;
  deadlineUs: number;
  view: number;
  polls?: Outcome[];
  /** By frame, and below 0 for other calls. */
  calls?: Map<number, Outcome[]>;
}

/** Places in the words of a state. */
const WORD = { rejectedFrames: 0, generator: 1 } as const;
const RESUME = -1;
const submitKey = (value: number, tag: number): number => -2 - value - 256 * tag;

/** One node as an automaton, learned from the module as the search asks. Each call runs once for each set of coins. */
export class Machine {
  readonly locals: Local[] = [];
  readonly views = new Catalogue<View>();
  drewTooMany = false;
  private readonly io: number;
  private readonly state: number;
  private readonly stateBytes: number;
  private readonly key: Int32Array;
  private readonly keys: Table;
  private readonly starts: Outcome[][] = [];

  constructor(
    private readonly instance: Instance,
    private readonly config: NodeConfig,
    private readonly frames: Catalogue<Frame>,
    private readonly slowTimerUs = Infinity,
  ) {
    this.io = instance.allocateIo(ioBytesFor(config));
    this.stateBytes = instance.stateSize(this.io, config);
    this.state = instance.allocate(this.stateBytes);
    this.key = new Int32Array(Math.ceil(this.stateBytes / 4));
    this.keys = new Table(this.key.length);
  }

  start(restarted: boolean): Outcome[] {
    return (this.starts[Number(restarted)] ??= this.tryCoins("init", undefined, [ORIGIN_US], (seed) => {
      this.instance.init(this.state, this.stateBytes, this.io, { ...this.config, seed, restarted }, ORIGIN_US);
      return 0;
    }));
  }

  poll(number: number): Outcome[] {
    const local = this.locals[number];
    if (local.polls) return local.polls;
    const dueUs = Math.max(local.nowUs, local.deadlineUs);
    const times = pollTimes(local.words, dueUs).filter((us) => us - dueUs < this.slowTimerUs);
    return (local.polls = this.tryCoins("poll", local, times, () => this.instance.calls.poll(this.state, this.io)));
  }

  waitsLong(number: number): boolean {
    const { nowUs, deadlineUs } = this.locals[number];
    return deadlineUs < Infinity && deadlineUs - nowUs > this.slowTimerUs;
  }

  receive(number: number, frame: number): Outcome[] {
    const known = this.locals[number].calls?.get(frame);
    if (known) return known;
    const { instance, io } = this;
    const { from, hex } = this.frames.values[frame];
    const data = Buffer.from(hex, "hex");
    return this.learn("receive", number, frame, () => {
      instance.setData(io, data);
      instance.setPeer(io, from);
      return instance.calls.receive(this.state, io);
    });
  }

  submit(number: number, value: number, tag: number): Outcome[] {
    return this.learn("submit", number, submitKey(value, tag), () => {
      this.instance.setData(this.io, Uint8Array.of(value));
      this.instance.setTag(this.io, tag);
      return this.instance.calls.submit(this.state, this.io);
    });
  }

  resume(number: number): Outcome[] {
    return this.learn("resume", number, RESUME, (seed) => {
      this.instance.setTag(this.io, seed);
      return this.instance.calls.resume(this.state, this.io);
    });
  }

  private learn(name: string, number: number, key: number, call: (seed: number) => number): Outcome[] {
    const local = this.locals[number];
    const calls = (local.calls ??= new Map());
    if (!calls.has(key)) calls.set(key, this.tryCoins(name, local, [local.nowUs], call));
    return calls.get(key);
  }

  private tryCoins(name: string, from: Local | undefined, times: number[], call: (seed: number) => number): Outcome[] {
    const outcomes: Outcome[] = [];
    const at = this.state >> 2;
    const { words } = this.instance;
    for (const nowUs of times) {
      // One coin may lead to another, so go on until no seed draws more than was allowed for.
      for (let planned = -1, drawn = 0; planned < Math.min(drawn, MAX_DRAWS);) {
        planned = Math.min(drawn, MAX_DRAWS);
        for (const seed of seedsFor(planned)) {
          if (from) words.set(from.words, at);
          words[at + WORD.generator] = seed;
          const outcome = this.attempt(name, nowUs, seed, call);
          drawn = Math.max(drawn, drawsBetween(seed, words[at + WORD.generator]));
          if (!outcomes.some((known) => isSame(known, outcome))) outcomes.push(outcome);
        }
        this.drewTooMany ||= drawn > MAX_DRAWS;
      }
    }
    return outcomes;
  }

  private attempt(name: string, nowUs: number, seed: number, call: (seed: number) => number): Outcome {
    const { instance, io, config } = this;
    try {
      instance.setTime(io, nowUs);
      const status = call(seed);
      const length = name === "poll" ? instance.lengthOf(io) : 0;
      if (length > config.mtu) return broken("poll gave a frame over the MTU");
      if (status < 0 && name === "poll") return broken(`poll failed with ${faultName(status)}`);
      const frame = length > 0 ? this.takeFrame() : undefined;
      if (status > 0 && status & CHANGED) while (instance.calls.next_change(this.state, io) >= 0);
      return { local: this.takeState(nowUs), persists: status > 0 && (status & PERSIST) !== 0, frame };
    } catch (error) {
      if (!(error instanceof WebAssembly.RuntimeError)) throw error;
      return broken(`${name} trapped: ${error.message}`);
    }
  }

  private takeFrame(): number {
    const hex = hexOf(this.instance.dataOf(this.io));
    return this.frames.numberOf({ from: this.config.id, to: this.instance.peerOf(this.io), hex });
  }

  private takeState(nowUs: number): number {
    const { instance, io, key, state } = this;
    instance.calls.next_deadline(state, io);
    const deadlineUs = instance.timeOf(io);
    const words = instance.words.subarray(state >> 2, (state >> 2) + key.length);
    key.set(words);
    key[WORD.rejectedFrames] = key[WORD.generator] = 0;
    blankTimes(key, deadlineUs);
    const number = this.keys.numberOf(key);
    if (number === this.locals.length) {
      this.locals.push({ words: new Int32Array(words), nowUs, deadlineUs, view: this.views.numberOf(this.look()) });
    }
    return number;
  }

  private look(): View {
    const { instance, io, state } = this;
    const entries = Array.from({ length: this.config.capacity }, (_, origin) => instance.read(state, io, origin))
      .filter((entry) => entry !== undefined)
      .map(({ origin, value, tag }) => ({ origin, value: value[0], tag }));
    return { entries, exhausted: instance.counter(state, io, "exhausted") > 0 };
  }
}

const broken = (fault: string): Outcome => ({ local: 0, persists: false, fault });

const isSame = (a: Outcome, b: Outcome): boolean =>
  a.local === b.local && a.frame === b.frame && a.persists === b.persists && a.fault === b.fault;
