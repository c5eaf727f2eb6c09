import { readModule } from "../../module-files.js";
import { findProtocol } from "../../runtime/registry.js";
import { Mesh, type Move } from "./mesh.js";
import type { Cut, Model } from "./model.js";
import type { Broken } from "./properties.js";
import { Column, Table } from "./table.js";
import { describeSteps } from "./trace.js";

/** A single node's state costs about as much memory as this many of the network's. */
const LOCAL_WEIGHT = 16;
const NO_PARENT = -1;

export interface Task {
  model: Model;
  maxStates: number;
  /** In place of the built module. */
  moduleBytes?: Uint8Array<ArrayBuffer>;
}

export interface Findings {
  states: number;
  transitions: number;
  /** Every schedule of up to this many steps was covered. With no cut by `states`, so was every longer one. */
  depth: number;
  /** The bounds that kept the search from some schedule. */
  cuts: Cut[];
  violation?: Broken & { trace: string[] };
}

/** Searches one model breadth first, so that a counterexample is a shortest one. */
export default function search({ model, maxStates, moduleBytes }: Task): Findings {
  const protocol = findProtocol(model.protocol);
  const mesh = new Mesh(model, moduleBytes ?? readModule(protocol, "lossless"));
  const graph = new Graph(mesh);
  const failure = graph.explore(maxStates) ?? graph.findLoop();
  const findings: Findings = {
    states: graph.states.size,
    transitions: graph.targets.length,
    depth: graph.depth,
    cuts: [...(graph.isCut ? ["states" as const] : []), ...mesh.cuts],
  };
  if (!failure) return findings;
  const trace = describeSteps(mesh, graph.stepsAlong(failure.path), protocol.family === "agreement");
  return { ...findings, violation: { ...failure.broken, trace } };
}

interface Failure {
  broken: Broken;
  /** States, from a first one on. */
  path: number[];
}

class Graph {
  readonly states: Table;
  /** Where each explored state leads: `targets` from `firstTarget` of that state up to that of the next. */
  readonly targets = new Column();
  depth = 0;
  isCut = false;
  private readonly firstTarget = new Column();
  private readonly parents = new Column();

  constructor(private readonly mesh: Mesh) {
    this.states = new Table(mesh.width);
  }

  explore(maxStates: number): Failure | undefined {
    const { mesh, states, targets } = this;
    for (const { state } of mesh.starts()) this.add(state, NO_PARENT);
    this.firstTarget.push(0);
    for (let number = 0, levelEnd = states.size; number < states.size; number++) {
      if (number === levelEnd) [levelEnd, this.depth] = [states.size, this.depth + 1];
      const state = states.rowAt(number);
      const { broken } = mesh.historyOf(state);
      if (broken) return { broken, path: this.pathTo(number) };
      // States already found are still checked after a cut, but lead nowhere.
      this.isCut ||= states.size >= maxStates || mesh.localCount * LOCAL_WEIGHT >= maxStates;
      if (this.isCut) {
        levelEnd = Infinity;
        continue;
      }
      const moves = mesh.steps(state);
      const unmet = moves.length === 0 && mesh.judge(state);
      if (unmet) return { broken: unmet, path: this.pathTo(number) };
      mesh.addFaults(state, moves);
      for (const move of moves) targets.push(this.add(move.state, number));
      this.firstTarget.push(targets.length);
    }
  }

  /** Faults run out, so a schedule that comes back to a state is one in which sound nodes never fall silent. */
  findLoop(): Failure | undefined {
    const explored = this.firstTarget.length - 1;
    const [firstTarget, targets] = [this.firstTarget.items, this.targets.items];
    const cursors = firstTarget.slice(0, explored);
    const isOnPath = new Uint8Array(explored);
    for (let root = 0; root < explored; root++) {
      const path = [root];
      while (path.length > 0) {
        const last = path[path.length - 1];
        isOnPath[last] = Number(cursors[last] < firstTarget[last + 1]);
        if (!isOnPath[last]) {
          path.pop();
          continue;
        }
        const next = targets[cursors[last]++];
        if (next >= explored) continue;
        if (isOnPath[next]) {
          const loop = [...path.slice(path.indexOf(next) + 1), next];
          const detail = `the last ${loop.length === 1 ? "step" : `${loop.length} steps`} can repeat for ever`;
          return { broken: { property: "quiescence", detail }, path: [...this.pathTo(next), ...loop] };
        }
        if (cursors[next] < firstTarget[next + 1]) path.push(next);
      }
    }
  }

  /** Only states were kept, so this finds each step again. */
  stepsAlong(path: number[]): Move[] {
    const { mesh, states } = this;
    return path.map((number, index) => {
      const from = index > 0 ? states.rowAt(path[index - 1]) : undefined;
      const moves = from ? mesh.steps(from) : mesh.starts();
      if (from) mesh.addFaults(from, moves);
      const wanted = states.rowAt(number).join();
      return moves.find(({ state }) => state.join() === wanted) as Move;
    });
  }

  private add(state: number[], parent: number): number {
    const number = this.states.numberOf(state);
    if (number === this.parents.length) this.parents.push(parent);
    return number;
  }

  private pathTo(number: number): number[] {
    const path = [];
    for (; number !== NO_PARENT; number = this.parents.items[number]) path.unshift(number);
    return path;
  }
}
