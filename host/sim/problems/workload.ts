import { suggest } from "../../errors.js";
import type { Protocol } from "../../runtime/protocol.js";
import { formatNumber } from "../../units.js";
import type { Job } from "../plan.js";
import { FieldError } from "../scenario/parse.js";
import type { World } from "../world.js";

/** The checkers remember every publish: its value, and two numbers. */
const HISTORY_BYTES = 120_000_000;
const BYTES_BESIDE_VALUE = 16;

/** Throws a FieldError for a workload that cannot run. */
export function checkWorkload({ scenario, topology: { labels } }: Job, protocol: Protocol): void {
  const { workload, duration } = scenario;
  if (!workload) return;
  if (protocol.problem !== "latest") {
    throw new FieldError(["workload"], `${protocol.id} does not take new values over time. Use "hush"`);
  }
  const untilUs = workload.until ?? duration;
  const most = Math.floor(HISTORY_BYTES / (scenario.valueBytes + BYTES_BESIDE_VALUE));
  for (const [name, publishers] of [
    ["reportEvery", labels.length],
    ["changeEvery", 1],
  ] as const) {
    const everyUs = workload[name];
    if (everyUs === undefined) continue;
    if (untilUs === undefined) throw new FieldError(["workload", name], "needs an end: set duration or workload.until");
    if ((publishers * untilUs) / everyUs > most) {
      throw new FieldError(["workload", name], `makes more than ${formatNumber(most)} publishes in a run`);
    }
  }
  workload.publishes?.forEach(({ node }, index) => {
    if (labels.includes(String(node))) return;
    const problem = `there is no node "${node}". ${suggest(String(node), labels)}`;
    throw new FieldError(["workload", "publishes", index, "node"], problem);
  });
}

/** Has the nodes publish as the scenario says, and returns a time after which they no longer do. */
export function scheduleWorkload(world: World): number {
  const { timers, plan } = world;
  const { onBoot = true, reportEvery, changeEvery, spread = 0, until, publishes = [] } = plan.scenario.workload ?? {};
  const untilUs = until ?? plan.scenario.duration ?? 0;
  const random = world.random("values");
  const publish = (node: number): void => {
    if (world.up[node]) world.submit(node, random.bytes(world.configs[node].valueBytes));
  };
  let lastUs = 0;
  const repeat = (everyUs: number, lagUs: number, action: () => void): void => {
    const count = Math.ceil((untilUs - lagUs) / everyUs) - 1;
    const step = (done: number): void => {
      if (done > 0) action();
      if (done < count) timers.at(lagUs + (done + 1) * everyUs, () => step(done + 1));
    };
    step(0);
    if (count > 0) lastUs = Math.max(lastUs, lagUs + count * everyUs);
  };

  if (onBoot) world.observe({ boot: publish });
  if (changeEvery) repeat(changeEvery, 0, () => publish(random.pick(world.upNodes())));
  for (let node = 0; reportEvery && node < world.size; node++) {
    repeat(reportEvery, random.uniform() * spread, () => publish(node));
  }
  for (const { at, node } of publishes) {
    // A timer set from a timer runs after the others of its time, so a node that boots then is up.
    timers.at(at, () => timers.at(at, () => publish(plan.topology.labels.indexOf(String(node)))));
    lastUs = Math.max(lastUs, at);
  }
  return lastUs;
}
