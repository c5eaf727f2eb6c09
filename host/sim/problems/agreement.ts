import { hexOf } from "../../hex.js";
import type { Random } from "../../random.js";
import type { Entry } from "../../runtime/instance.js";
import type { RunResult } from "../observer.js";
import type { World } from "../world.js";
import { drawProposals } from "./proposals.js";
import { stopOnceSettled } from "./settling.js";

/** What the checkers know of one instance. Values are in hexadecimal. */
interface Instance {
  proposals: (Uint8Array | undefined)[];
  /** Those that have been handed to a node so far. */
  proposed: Set<string>;
  first?: { node: number; value: string; round: number; atUs: number };
}

/**
 * Each node proposes as it starts, and for the next instance once it has decided one.
 *
 * Agreement: no two nodes decide an instance differently, even if one then crashes. Validity: a decision was proposed
 * for its instance before it was made. Integrity: a node never decides an instance twice, or changes or drops its
 * decision. Termination: every correct node decides the last instance. A node that restarts without its state may not vote
 * again, so it counts against the fault bound, and beyond that bound only safety is asked.
 */
export function poseAgreement(world: World): void {
  const referee = new Referee(world);
  stopOnceSettled(world, 0, () => referee.isOver());
  world.observe({
    boot: (node, restored) => referee.start(node, restored),
    change: (node, entry) => referee.witness(node, entry),
    crash: (node) => referee.checkKept(node),
    finish: (result) => referee.judge(result),
  });
}

class Referee {
  private readonly instances: Instance[] = [];
  private readonly last: number;
  private readonly random: Random;
  /** What each node has announced since it last started. */
  private readonly announced: (Entry | undefined)[] = [];
  private readonly learners = new Set<number>();

  constructor(private readonly world: World) {
    this.last = (world.plan.scenario.instances ?? 1) - 1;
    this.random = world.random("inputs");
  }

  start(node: number, restored: boolean): void {
    if (!restored && this.world.crashes[node] > 0) this.learners.add(node);
    this.announced[node] = undefined;
    const held = this.checkKept(node);
    this.propose(node, held ? held.tag + 1 : 0);
  }

  witness(node: number, entry: Entry): void {
    const { world } = this;
    const before = this.announced[node];
    if (before && entry.tag <= before.tag) {
      world.violate(
        "integrity",
        `node ${world.label(node)} decided instance ${entry.tag} after instance ${before.tag}`,
      );
    }
    this.announced[node] = entry;
    this.checkDecision(node, entry);
    // The module is still being drained, so the next proposal waits its turn.
    if (entry.tag < this.last) world.timers.at(world.nowUs, () => this.propose(node, entry.tag + 1));
  }

  /** Returns the decision that the node holds now, which must be the one that it last announced. */
  checkKept(node: number): Entry | undefined {
    const { world } = this;
    const announced = this.announced[node];
    const held = world.read(node, 0);
    if (announced && (held?.tag !== announced.tag || hexOf(held.value) !== hexOf(announced.value))) {
      world.violate("integrity", `node ${world.label(node)} no longer holds its decision ${hexOf(announced.value)}`);
    }
    if (held) this.checkDecision(node, held);
    return held;
  }

  /** Whether waiting longer can change the verdict no more. */
  isOver(): boolean {
    const { world } = this;
    return this.lacksVoters() || world.upNodes().every((node) => world.read(node, 0)?.tag === this.last);
  }

  judge({ totals }: RunResult): void {
    const { world } = this;
    const correct = world.upNodes();
    const undecided = correct.filter((node) => this.checkKept(node)?.tag !== this.last);
    const exhausted = undecided.filter((node) => world.counter(node, "exhausted") > 0);
    if (undecided.length > 0 && !this.lacksVoters()) {
      const who = `${undecided.length} of ${correct.length} correct nodes are undecided`;
      const why = exhausted.length > 0 ? `; ${exhausted.length} ran out of rounds` : "";
      world.violate("termination", `${who}, such as ${world.label(undecided[0])}${why}`);
    }
    // A run with no decision counts as far as it got, so that it cannot flatter a mean.
    const first = this.instances[this.last]?.first;
    totals.coverage = correct.length > 0 ? 1 - undecided.length / correct.length : 1;
    totals.rounds = first?.round ?? correct.reduce((most, node) => Math.max(most, world.counter(node, "round")), 0);
    totals.firstDecisionUs = first?.atUs ?? totals.quiescenceUs;
    totals.decisionUs = undecided.length > 0 ? totals.quiescenceUs : totals.convergenceUs;
  }

  private lacksVoters(): boolean {
    const { world } = this;
    const correct = world.upNodes();
    const voters = correct.filter((node) => !this.learners.has(node)).length;
    return voters < correct.length && voters < world.size - world.configs[0].faultBound;
  }

  private propose(node: number, number: number): void {
    const { world } = this;
    if (number > this.last || !world.up[node]) return;
    const { proposals, proposed } = (this.instances[number] ??= {
      proposals: drawProposals(world, this.random),
      proposed: new Set(),
    });
    const value = proposals[node];
    if (!value) return;
    proposed.add(hexOf(value));
    world.submit(node, value, number);
  }

  private checkDecision(node: number, entry: Entry): void {
    const { world } = this;
    const instance = this.instances[entry.tag] as Instance | undefined;
    const value = hexOf(entry.value);
    const decided = `node ${world.label(node)} decided ${value}${entry.tag > 0 ? ` in instance ${entry.tag}` : ""}`;
    if (!instance?.proposed.has(value)) world.violate("validity", `${decided}, which no node had proposed`);
    if (!instance) return;
    const first = (instance.first ??= { node, value, round: world.counter(node, "round"), atUs: world.nowUs });
    if (first.value !== value) {
      world.violate("agreement", `${decided}, but node ${world.label(first.node)} decided ${first.value}`);
    }
  }
}
