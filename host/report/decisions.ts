import { hexOf } from "../hex.js";
import type { World } from "../sim/world.js";
import { TIME, counted, formatNumber, formatQuantity } from "../units.js";
import type { Content } from "./html.js";
import { badge, note, section, table } from "./parts.js";

const MOST_ROWS = 20;

/** The nodes that decided one value in one instance. */
interface Outcome {
  nodes: Set<number>;
  firstUs: number;
  lastUs: number;
}

/** What the nodes of an agreement protocol decided in one run. */
export class DecisionLog {
  /** Each node's last decision. */
  readonly latest: (string | undefined)[] = [];
  private readonly instances = new Map<number, Map<string, Outcome>>();

  watch(world: World): void {
    world.observe({ change: (node, { tag, value }) => this.add(node, tag, describe(value), world.nowUs) });
  }

  section(seed: number): Content {
    const title = `Decisions in seed ${seed}`;
    if (this.instances.size === 0) return section(title, note("No node decided."));
    // Instances with more than one value come first, so that the cut cannot hide them.
    const listed = [...this.instances].sort(([a, ofA], [b, ofB]) => ofB.size - ofA.size || a - b).slice(0, MOST_ROWS);
    const rows = listed.flatMap(([instance, outcomes]) =>
      [...outcomes].map(([value, { nodes, firstUs, lastUs }]) => [
        instance,
        [value, outcomes.size > 1 && [" ", badge("bad", "disagreement")]],
        formatNumber(nodes.size),
        ...[firstUs, lastUs].map((us) => formatQuantity(us, TIME)),
      ]),
    );
    return section(
      title,
      table("Decisions", [["instance", "value", "nodes", "first at", "last at"], ...rows]),
      this.instances.size > MOST_ROWS &&
        note(`These are ${MOST_ROWS} of ${counted(this.instances.size, "instance")}. --trace has all.`),
    );
  }

  private add(node: number, instance: number, value: string, nowUs: number): void {
    const outcomes = this.instances.get(instance) ?? new Map<string, Outcome>();
    const outcome = outcomes.get(value) ?? { nodes: new Set(), firstUs: nowUs, lastUs: nowUs };
    outcome.nodes.add(node);
    outcome.lastUs = nowUs;
    this.instances.set(instance, outcomes.set(value, outcome));
    this.latest[node] = value;
  }
}

/** A value reads as the number that a scenario's `inputs` would give for it, or else as its bytes. */
function describe(value: Uint8Array): string {
  const isSmall = value.subarray(4).every((byte) => byte === 0);
  return isSmall ? String(value.reduceRight((number, byte) => 256 * number + byte, 0)) : hexOf(value);
}
