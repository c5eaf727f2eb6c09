import { nodeConfig } from "../../create-node.js";
import { BROADCAST } from "../../runtime/abi.js";
import { Instance } from "../../runtime/instance.js";
import { type Protocol, mostFaults } from "../../runtime/protocol.js";
import { findProtocol } from "../../runtime/registry.js";
import { Histories } from "./histories.js";
import { type Frame, Machine, type Outcome } from "./machine.js";
import type { Cut, FaultBudget, Model } from "./model.js";
import type { Broken } from "./properties.js";
import { EMPTY, Queues } from "./queues.js";
import { Catalogue } from "./table.js";

/** The history's number, the faults left, each node's state, each node's saved state, and each link's queue. */
export type State = number[];

const HISTORY = 0;
const FAULTS = 1;
const LOCALS = 2;
/** In place of a state's number: the node is down, or has saved nothing. */
const NONE = -1;
/** A byte of the word holds what is left of each. */
const UNIT: FaultBudget = { crashes: 1, reboots: 1 << 8, losses: 1 << 16, delays: 1 << 24 };
const hasLeft = (state: State, unit: number): boolean => (state[FAULTS] & (0xff * unit)) !== 0;

export type Action = "start" | "submit" | "poll" | "receive" | "miss" | "delay" | "crash" | "restore" | "wipe" | "drop";

/** A state and the last thing that led to it. One step of a schedule is a chain of these. */
export interface Move {
  state: State;
  action: Action;
  node: number;
  /** A frame's number, a value, or a peer. */
  subject?: number;
  previous?: Move;
}

interface Link {
  from: number;
  to: number;
  /** Its place in a state. */
  at: number;
}

/** The rules of a model: which states may follow which. */
export class Mesh {
  readonly width: number;
  readonly frames = new Catalogue<Frame>();
  readonly histories: Histories;
  private readonly protocol: Protocol;
  private readonly machines: Machine[];
  private readonly queues = new Queues();
  private readonly links: Link[] = [];
  private readonly outgoing: Link[][];
  private readonly savedAt: number;
  private readonly reached = new Set<Cut>();

  constructor(
    private readonly model: Model,
    moduleBytes: BufferSource,
  ) {
    const protocol = (this.protocol = findProtocol(model.protocol));
    const instance = new Instance(moduleBytes);
    const capacity = model.neighbours.length;
    const faultBound = mostFaults(protocol, capacity);
    const shared = { protocol: protocol.id, capacity, faultBound, options: model.options, valueBytes: 1, seed: 0 };
    this.machines = model.neighbours.map((neighbours, id) => {
      const config = nodeConfig(protocol, { ...shared, id, neighbours, slots: neighbours.length });
      return new Machine(instance, config, this.frames, model.slowTimerUs);
    });
    this.histories = new Histories(model, protocol, faultBound);
    this.savedAt = LOCALS + capacity;
    const linksAt = this.savedAt + (model.faults.reboots > 0 ? capacity : 0);
    for (const [from, around] of model.neighbours.entries()) {
      for (const to of around) this.links.push({ from, to, at: linksAt + this.links.length });
    }
    this.outgoing = model.neighbours.map((_, node) => this.links.filter(({ from }) => from === node));
    this.width = linksAt + this.links.length;
  }

  /** Distinct states of single nodes. Each costs far more memory than a state of the network. */
  get localCount(): number {
    return this.machines.reduce((sum, { locals }) => sum + locals.length, 0);
  }

  get cuts(): Cut[] {
    return [...this.reached, ...(this.machines.some(({ drewTooMany }) => drewTooMany) ? ["coins" as const] : [])];
  }

  historyOf(state: State): ReturnType<Histories["at"]> {
    return this.histories.at(state[HISTORY]);
  }

  /** What a state with no `steps` fails to achieve. */
  judge(state: State): Broken | undefined {
    if (this.historyOf(state).nodes.some(({ view }) => view.exhausted)) this.reached.add("rounds");
    return this.histories.judge(state[HISTORY]);
  }

  starts(): Move[] {
    const state = new Array<number>(this.width).fill(EMPTY).fill(NONE, LOCALS, this.width - this.links.length);
    for (const [kind, count] of Object.entries(this.model.faults))
      state[FAULTS] += count * UNIT[kind as keyof FaultBudget];
    let moves: (Move | undefined)[] = [undefined];
    for (const [node, machine] of this.machines.entries()) {
      moves = moves.flatMap((last) =>
        machine.start(false).map((to) => this.enter(last?.state ?? state, "start", node, to, last)),
      );
      if (this.model.startsIdle || this.model.values[node].length === 0) continue;
      moves = (moves as Move[]).flatMap((last) => this.submits(last.state, node, [], last));
    }
    return moves as Move[];
  }

  /** The steps of which one must come sooner or later. */
  steps(state: State): Move[] {
    const moves: Move[] = [];
    const slow: number[] = [];
    const { nodes } = this.historyOf(state);
    for (let node = 0; node < nodes.length; node++) {
      if (nodes[node].life === "rebooting") this.restarts(state, node, moves);
      if (nodes[node].life !== "up") continue;
      this.submits(state, node, moves);
      if (this.machines[node].waitsLong(state[LOCALS + node])) slow.push(node);
      else this.polls(state, node, moves);
    }
    for (const { to, at } of this.links) {
      if (state[at] === EMPTY) continue;
      const [frame] = this.queues.framesOf(state[at]);
      for (const outcome of this.machines[to].receive(state[LOCALS + to], frame)) {
        const move = this.enter(state, "receive", to, outcome, undefined, frame);
        move.state[at] = this.queues.withoutFirst(state[at]);
        moves.push(move);
      }
    }
    if (moves.length === 0) for (const node of slow) this.polls(state, node, moves);
    else if (slow.length > 0) this.reached.add("slowTimers");
    return moves;
  }

  /** Adds the steps that need never come. */
  addFaults(state: State, moves: Move[]): void {
    for (let node = 0; node < this.machines.length; node++) {
      if (state[LOCALS + node] !== NONE) {
        if (hasLeft(state, UNIT.crashes)) moves.push(this.stop(state, node, "dead"));
        if (hasLeft(state, UNIT.reboots)) moves.push(this.stop(state, node, "rebooting"));
        continue;
      }
      for (const { to, at } of this.outgoing[node]) {
        if (state[at] !== EMPTY) moves.push({ state: state.with(at, EMPTY), action: "drop", node, subject: to });
      }
    }
  }

  private submits(state: State, node: number, moves: Move[], previous?: Move): Move[] {
    const next = this.histories.nextValue(state[HISTORY], node);
    if (!next) return moves;
    const given = state.with(HISTORY, this.histories.after(state[HISTORY], node, "submit"));
    for (const outcome of this.machines[node].submit(state[LOCALS + node], ...next)) {
      moves.push(this.enter(given, "submit", node, outcome, previous, next[0]));
    }
    return moves;
  }

  private polls(state: State, node: number, moves: Move[]): void {
    const outcomes = this.machines[node].poll(state[LOCALS + node]);
    const { inFlight = Infinity } = this.model;
    if (
      outcomes.length > 0 &&
      this.outgoing[node].some(({ at }) => this.queues.framesOf(state[at]).length >= inFlight)
    ) {
      this.reached.add("inFlight");
      return;
    }
    for (const outcome of outcomes) {
      const move = this.enter(state, "poll", node, outcome, undefined, outcome.frame);
      if (outcome.frame === undefined) moves.push(move);
      else this.carry(move, outcome.frame, this.outgoing[node], 0, moves);
    }
  }

  /** Takes a frame over `links` from `index` on, in every way that the faults left allow. */
  private carry(last: Move, frame: number, links: Link[], index: number, moves: Move[]): void {
    if (index === links.length) return void moves.push(last);
    const { state } = last;
    const { to, at } = links[index];
    const onward = (move: Move): void => this.carry(move, frame, links, index + 1, moves);
    const addressee = this.frames.values[frame].to;
    if (state[LOCALS + to] === NONE || (addressee !== BROADCAST && addressee !== to)) return onward(last);
    if (this.model.links === "queued") {
      state[at] = this.queues.append(state[at], frame);
      return onward(last);
    }
    const spend = (previous: Move, action: Action, unit: number): Move => ({
      state: previous.state.with(FAULTS, previous.state[FAULTS] - unit),
      action,
      node: to,
      previous,
    });
    const heard = this.machines[to]
      .receive(state[LOCALS + to], frame)
      .map((outcome) => this.enter(state, "receive", to, outcome, last));
    const delayed = hasLeft(state, UNIT.delays)
      ? [last, ...heard].map((move) => spend(move, "delay", UNIT.delays))
      : [];
    for (const move of delayed) move.state[at] = this.queues.append(state[at], frame);
    if (hasLeft(state, UNIT.losses)) heard.push(spend(last, "miss", UNIT.losses));
    heard.forEach(onward);
    delayed.forEach(onward);
  }

  private stop(before: State, node: number, life: "dead" | "rebooting"): Move {
    const state = before.slice();
    state[HISTORY] = this.histories.after(state[HISTORY], node, life);
    state[FAULTS] -= life === "dead" ? UNIT.crashes : UNIT.reboots;
    state[LOCALS + node] = NONE;
    for (const { to, at } of this.links) if (to === node) state[at] = EMPTY;
    this.forgetUnusable(state);
    return { state, action: "crash", node };
  }

  private restarts(state: State, node: number, moves: Move[]): void {
    const machine = this.machines[node];
    const saved = state[this.savedAt + node];
    const restart = (how: "restore" | "wipe", outcomes: Outcome[]): void => {
      const risen = state.with(HISTORY, this.histories.after(state[HISTORY], node, how));
      if (how === "wipe") risen[this.savedAt + node] = NONE;
      this.forgetUnusable(risen);
      for (const outcome of outcomes) moves.push(this.enter(risen, how, node, outcome));
    };
    if (saved !== NONE) restart("restore", machine.resume(saved));
    if (saved === NONE || this.protocol.assumes.restarts === "any") restart("wipe", machine.start(true));
  }

  /** A saved state that no reboot can bring back would only keep states apart. */
  private forgetUnusable(state: State): void {
    if (this.model.faults.reboots === 0) return;
    for (const [node, { life }] of this.historyOf(state).nodes.entries()) {
      if (life === "dead" || (life === "up" && !hasLeft(state, UNIT.reboots))) state[this.savedAt + node] = NONE;
    }
  }

  private enter(
    before: State,
    action: Action,
    node: number,
    outcome: Outcome,
    previous?: Move,
    subject?: number,
  ): Move {
    const { histories } = this;
    const state = before.slice();
    if (outcome.fault !== undefined) {
      state[HISTORY] = histories.breaking(state[HISTORY], {
        property: "interface",
        detail: `node ${node}: ${outcome.fault}`,
      });
    } else {
      const { locals, views } = this.machines[node];
      const { view } = locals[outcome.local];
      if (state[LOCALS + node] === NONE || view !== locals[state[LOCALS + node]].view) {
        state[HISTORY] = histories.showing(state[HISTORY], node, view, views.values[view]);
      }
      state[LOCALS + node] = outcome.local;
      if (outcome.persists && hasLeft(state, UNIT.reboots)) state[this.savedAt + node] = outcome.local;
    }
    return { state, action, node, subject, previous };
  }
}
