import { hexOf } from "../hex.js";
import { BROADCAST, faultName } from "../runtime/abi.js";
import type { Observer } from "../sim/observer.js";
import type { Plan } from "../sim/plan.js";
import { runOnce } from "../sim/run.js";
import type { World } from "../sim/world.js";
import { writeWhole } from "./files.js";
import type { SimulationResult } from "./simulate.js";

const TRACE_VERSION = 1;
const CHUNK_CHARACTERS = 2 ** 16;

/** The run that a trace or a replay shows: the first that failed, or else the first. */
export const shownSeed = ({ violations, scenario }: SimulationResult): number =>
  violations[0]?.seed ?? (scenario.seed as number);

/** Writes one run's events as JSON lines, a chunk at a time. docs/reports.md gives the format. */
export function writeTrace(file: string, plan: Plan, result: SimulationResult): void {
  const seed = shownSeed(result);
  writeWhole(file, (append) => {
    let chunk = "";
    const write = (line: object): void => {
      chunk += `${JSON.stringify(line)}\n`;
      if (chunk.length < CHUNK_CHARACTERS) return;
      append(chunk);
      chunk = "";
    };
    const scenario = { ...result.scenario, seed, runs: 1 };
    write({ event: "start", schema: TRACE_VERSION, scenario, labels: plan.topology.labels });
    runOnce(plan, seed, (world) => trace(world, write));
    append(chunk);
  });
}

function trace(world: World, write: (line: object) => void): void {
  const emit = (event: string, fields: object): void => write({ event, timeUs: world.nowUs, ...fields });
  const { instance } = world;
  const events: Observer = {
    boot: (node, restored) => emit("boot", { node, restored }),
    crash: (node) => emit("crash", { node }),
    listen: (node, on) => emit("listen", { node, on }),
    submit: (node, value, tag) => emit("submit", { node, value: hexOf(value), tag }),
    persist: (node) => emit("persist", { node }),
    send: (node, to, frame) =>
      emit("send", {
        node,
        to: to === BROADCAST ? "all" : to,
        rumors: instance.rumorsOf(frame),
        frame: hexOf(instance.dataOf(frame)),
      }),
    transmit: (node, bytes, airtimeUs) => emit("transmit", { node, bytes, airtimeUs }),
    deliver: (from, node, frame, status) =>
      emit("deliver", {
        node,
        from,
        bytes: instance.lengthOf(frame),
        rejected: status < 0 ? faultName(status) : undefined,
      }),
    change: (node, { origin, value, tag }) => emit("change", { node, origin, value: hexOf(value), tag }),
  };
  world.observe(events, "first");
  world.observe({ finish: ({ totals, violations }) => emit("end", { totals, violations }) });
}
