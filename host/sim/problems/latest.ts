import { partsOf } from "../../network/parts.js";
import type { CounterName } from "../../runtime/abi.js";
import type { RunResult } from "../observer.js";
import type { World } from "../world.js";
import { History, NOTHING } from "./history.js";
import { stopOnceSettled } from "./settling.js";
import { scheduleWorkload } from "./workload.js";

/**
 * Nodes publish at any time. Validity and monotonicity hold throughout: see History. Convergence: once the mesh is left
 * alone, the correct nodes that two-way links join hold the same values, and the latest of each one among them.
 */
export function poseLatest(world: World): void {
  const { plan } = world;
  const history = new History(world);
  const { isEndless, settledAtUs } = stopOnceSettled(world, scheduleWorkload(world), () => !findLack(world, history));

  world.observe({
    finish(result) {
      measure(world, history, result);
      const busy = world.upNodes().find((node) => world.deadlineOf(node) < Infinity);
      const hadTime = world.nowUs >= settledAtUs;
      if (hadTime && !isEndless && busy !== undefined) {
        world.violate("quiescence", `node ${world.label(busy)} is still busy long after the last change`);
      }
      // A run that a duration cuts short may have values on their way.
      if (plan.protocol.assumes.delivery === "probable" || (!hadTime && busy !== undefined)) return;
      const lack = findLack(world, history);
      const hint =
        plan.protocol.options.beacon && !isEndless ? ". If a link was down for long, a beacon mends that" : "";
      if (lack) world.violate("convergence", lack + hint);
    },
  });
}

/** The sets of correct nodes, each with an id of its own, that lasting two-way links join. */
function correctParts(world: World, history: History): number[][] {
  const { topology, faults } = world.plan;
  const cuts = faults.events.filter(({ kind, untilUs }) => kind === "cut" && untilUs === Infinity);
  const isCorrect = (node: number): boolean => world.up[node] === 1 && !history.isShared(world.configs[node].id);
  const isLinked = (a: number, b: number): boolean =>
    isCorrect(a) && isCorrect(b) && !cuts.some(({ nodes }) => nodes.includes(a) && nodes.includes(b));
  const neighbours = topology.neighbours.map((around, node) => around.filter((other) => isLinked(node, other)));
  return partsOf({ ...topology, neighbours }).filter(([first]) => isCorrect(first));
}

/** Describes one way in which the mesh has not converged. */
function findLack(world: World, history: History): string | undefined {
  for (const part of correctParts(world, history)) {
    const members = new Set(part);
    for (let origin = 0; origin < world.size; origin++) {
      // What a node published before it last went down may never have left it.
      const isOwed = members.has(origin) && history.hasPublished[origin] === 1;
      const expected = isOwed ? history.latestPlace(origin) : history.shownPlace(part[0], origin);
      const node = part.find((member) => !history.shows(member, origin, expected));
      if (node === undefined) continue;
      return isOwed
        ? `node ${world.label(node)} lacks the latest value of ${world.label(origin)}`
        : `nodes ${world.label(part[0])} and ${world.label(node)} differ on the value of ${world.label(origin)}`;
    }
  }
  return undefined;
}

function measure(world: World, history: History, { totals }: RunResult): void {
  const correct = world.upNodes();
  let pairs = 0;
  let current = 0;
  for (const origin of correct) {
    const place = history.latestPlace(origin);
    if (place === NOTHING) continue;
    const latest = history.valueAt(origin, place);
    pairs += correct.length;
    for (const node of correct) {
      const isCurrent = world.compare(node, origin, latest) === "same";
      if (isCurrent !== history.shows(node, origin, place)) {
        world.violate("interface", `node ${world.label(node)} did not report a change of ${world.label(origin)}`);
      }
      current += Number(isCurrent);
    }
  }
  const { count, sumUs, worstUs } = history.staleness;
  totals.coverage = pairs > 0 ? current / pairs : 1;
  totals.stalenessUs = count > 0 ? sumUs / count : 0;
  totals.convergenceUs = worstUs;

  // Figures that only some scenarios can move are left out of the others.
  const { protocol, scenario, faults } = world.plan;
  const mayHave = (kind: string, drawn = 0): boolean => drawn > 0 || faults.events.some((event) => event.kind === kind);
  const total = (name: CounterName): number => correct.reduce((sum, node) => sum + world.counter(node, name), 0);
  if (protocol.options.retries) totals.giveUps = total("giveUps");
  if (mayHave("reboot", scenario.faults?.reboots)) totals.revivals = history.revivals;
  if (mayHave("twin", scenario.faults?.twins)) totals.idConflicts = total("idConflicts");
}
