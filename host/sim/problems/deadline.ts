import { faultName } from "../../runtime/abi.js";
import type { Entry } from "../../runtime/instance.js";
import { TIME, formatQuantity } from "../../units.js";
import type { RunResult } from "../observer.js";
import type { Plan } from "../plan.js";
import { scheduleOf } from "../rounds.js";
import { type Rumors, roundsIn, rumorsOf } from "../scenario/deadline.js";
import { FieldError } from "../scenario/parse.js";
import type { World } from "../world.js";

interface Rumor {
  origin: number;
  value: Uint8Array;
  injectedUs: number;
  dueUs: number;
  /** A bitmap. */
  destinations: Uint8Array;
  /** When each node first had it, or Infinity. */
  arrivedUs: Float64Array;
}

type Workload = Omit<Rumors, "every" | "deadline"> & Record<"every" | "deadline" | "roundUs", number>;

/** The scenario's `rumors`, in rounds. Throws a FieldError if this network cannot carry them. */
export function workloadOf(plan: Plan): Workload {
  const rumors = rumorsOf(plan.scenario);
  const { roundUs } = scheduleOf(plan);
  const inRounds = (field: "every" | "deadline"): number => {
    const rounds = roundsIn(rumors[field], roundUs);
    if (rounds > 0) return rounds;
    throw new FieldError(["rumors", field], `is less than one round, which takes ${formatQuantity(roundUs, TIME)}`);
  };
  const nodes = plan.configs.length;
  for (const field of ["sources", "destinations"] as const) {
    if ((rumors[field] ?? 0) > nodes) throw new FieldError(["rumors", field], `is more than the ${nodes} nodes`);
  }
  return { ...rumors, every: inRounds("every"), deadline: inRounds("deadline"), roundUs };
}

/** The rounds in which rumors are on their way, when nothing fails. */
export function injectionRounds(plan: Plan): number {
  const { count, every, deadline, staggered } = workloadOf(plan);
  return (staggered ? count : count - 1) * every + Math.min(deadline, scheduleOf(plan).plannedRounds);
}

/**
 * Rumors with destinations and deadlines. Quality of delivery: a rumor reaches a destination in time if both it and the
 * source stay up until the deadline. Validity: nodes deliver only rumors that were injected for them.
 */
export function poseDeadline(world: World): void {
  const ledger = new Ledger(world);
  const { count, every, deadline, sources, destinations, staggered, roundUs } = workloadOf(world.plan);
  const random = world.random("rumors");
  const draw = (size: number): number[] => random.shuffle(world.configs.map(({ id }) => id)).slice(0, size);
  const { valueBytes, capacity } = world.configs[0];

  const inject = (node: number): void => {
    const bytes = new Uint8Array(valueBytes + Math.ceil(capacity / 8)).fill(destinations ? 0 : 0xff);
    bytes.set(random.bytes(valueBytes));
    for (const id of destinations ? draw(destinations) : []) bytes[valueBytes + (id >> 3)] |= 1 << (id & 7);
    if (!world.up[node]) return;
    ledger.open(node, bytes.subarray(0, valueBytes), bytes.subarray(valueBytes), deadline * roundUs);
    const status = world.submit(node, destinations ? bytes : bytes.subarray(0, valueBytes), deadline);
    if (status < 0) ledger.refuse(node, status);
  };
  const injectFrom = (node: number, atUs: number, left: number): void =>
    world.timers.at(atUs, () => {
      inject(node);
      if (left > 1) injectFrom(node, atUs + every * roundUs, left - 1);
    });
  // Set once time runs, so that the first injections come after the boots.
  world.timers.at(0, () => {
    for (const node of draw(sources ?? world.size)) {
      injectFrom(node, staggered ? Math.floor(random.uniform() * every * roundUs) : 0, count);
    }
  });
}

/** What was injected, what arrived when, and who was down when. */
class Ledger {
  private readonly byOrigin: Rumor[][];
  /** For each node, when it went down and came up, in turn. All are down until they boot. */
  private readonly downUs: number[][];
  private refused = 0;
  private duplicates = 0;

  constructor(private readonly world: World) {
    this.byOrigin = world.configs.map(() => []);
    this.downUs = world.configs.map(() => [-Infinity]);
    const flip = (node: number): void => void this.downUs[node].push(world.nowUs);
    world.observe({
      boot: flip,
      crash: flip,
      change: (node, entry) => this.arrive(node, entry),
      finish: (result) => this.judge(result),
    });
  }

  open(origin: number, value: Uint8Array, destinations: Uint8Array, deadlineUs: number): void {
    const { nowUs, size } = this.world;
    const arrivedUs = new Float64Array(size).fill(Infinity);
    this.byOrigin[origin].push({
      origin,
      value,
      destinations,
      injectedUs: nowUs,
      dueUs: nowUs + deadlineUs,
      arrivedUs,
    });
  }

  /** A node may be too busy to take a rumor. Then it has promised nothing. */
  refuse(origin: number, status: number): void {
    this.byOrigin[origin].pop();
    this.refused++;
    if (faultName(status) === "Busy") return;
    this.world.violate("interface", `node ${this.world.label(origin)} refused a rumor with ${faultName(status)}`);
  }

  private arrive(node: number, { origin, value }: Entry): void {
    const { world } = this;
    const rumors = this.byOrigin[origin] ?? [];
    let known = false;
    // Short values repeat, so a delivery may stand for several rumors.
    let isNews = false;
    for (let index = rumors.length - 1; index >= 0; index--) {
      const rumor = rumors[index];
      if (known && rumor.dueUs < world.nowUs) break;
      if (!isFor(rumor, node) || !value.every((byte, at) => byte === rumor.value[at])) continue;
      known = true;
      isNews ||= rumor.arrivedUs[node] === Infinity || !this.stayedUp(node, rumor.arrivedUs[node], world.nowUs);
      rumor.arrivedUs[node] = Math.min(rumor.arrivedUs[node], world.nowUs);
    }
    if (!known) world.violate("validity", `node ${world.label(node)} delivered a rumor that was not injected for it`);
    else if (!isNews) this.duplicates++;
  }

  private stayedUp(node: number, fromUs: number, toUs: number): boolean {
    const flips = this.downUs[node];
    for (let index = 0; index < flips.length; index += 2) {
      if (flips[index] <= toUs && (flips[index + 1] ?? Infinity) > fromUs) return false;
    }
    return true;
  }

  private judge({ totals }: RunResult): void {
    const { world } = this;
    const endUs = world.plan.scenario.duration ?? Infinity;
    let [admissible, timely, slowestUs] = [0, 0, 0];
    for (const rumor of this.byOrigin.flat()) {
      const { origin, injectedUs, dueUs, arrivedUs } = rumor;
      if (dueUs > endUs || !this.stayedUp(origin, injectedUs, dueUs)) continue;
      for (let node = 0; node < world.size; node++) {
        if (!isFor(rumor, node) || !this.stayedUp(node, injectedUs, dueUs)) continue;
        admissible++;
        if (arrivedUs[node] < Infinity) slowestUs = Math.max(slowestUs, arrivedUs[node] - injectedUs);
        if (arrivedUs[node] <= dueUs) timely++;
        else if (admissible - timely === 1) world.violate("quality of delivery", describeMiss(world, rumor, node));
      }
    }
    totals.coverage = admissible > 0 ? timely / admissible : 1;
    totals.slowestRumorUs = slowestUs;
    totals.refusedRumors = this.refused;
    totals.duplicateRumors = this.duplicates;
  }
}

const isFor = ({ destinations }: Rumor, node: number): boolean => ((destinations[node >> 3] >> (node & 7)) & 1) === 1;

function describeMiss(world: World, { origin, injectedUs, dueUs, arrivedUs }: Rumor, node: number): string {
  const rumor = `the rumor that ${world.label(origin)} injected at ${formatQuantity(injectedUs, TIME)}`;
  if (arrivedUs[node] === Infinity) return `${rumor} never reached ${world.label(node)}, though both stayed up`;
  return `${rumor} reached ${world.label(node)} ${formatQuantity(arrivedUs[node] - dueUs, TIME)} late`;
}
