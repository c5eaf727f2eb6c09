import { isComplete } from "../../network/topology.js";
import type { Protocol } from "../../runtime/protocol.js";
import { findProtocol } from "../../runtime/registry.js";
import { FieldError, parseScenario } from "../../sim/scenario/parse.js";
import type { ScenarioInput } from "../../sim/scenario/schema.js";
import { loadTopology } from "../load-topology.js";
import { Pool } from "../pool.js";
import type { SimulateOptions } from "../simulate.js";
import type { Model } from "./model.js";
import type { Findings, Task } from "./search.js";
import { type Case, SUITES } from "./suites.js";

const SEARCH_WORKER = new URL("./search.js", import.meta.url);
const MOST_NODES = 5;
/** A state takes about 150 B, and each thread holds one search. */
export const STATE_LIMITS = { usual: 3_000_000, most: 30_000_000 };

export interface ExhaustiveResult {
  schema: 1;
  /** Over all the searches. */
  states: number;
  violations: (NonNullable<Findings["violation"]> & Pick<Model, "protocol" | "network">)[];
  searches: (Model & Omit<Findings, "violation"> & { violated: boolean })[];
}

export interface ExhaustiveOptions extends Pick<SimulateOptions, "workers" | "onProgress"> {
  maxStates?: number;
}

/** Searches the given protocol or all that have a suite, on the given topology or the suite's own networks. */
export async function searchAll(
  fields: Partial<ScenarioInput>,
  { maxStates = STATE_LIMITS.usual, workers, onProgress }: ExhaustiveOptions = {},
): Promise<ExhaustiveResult> {
  const tasks = modelsFor(fields).map((model): Task => ({ model, maxStates }));
  const result: ExhaustiveResult = { schema: 1, states: 0, violations: [], searches: [] };
  const pool = new Pool(workers);
  try {
    for await (const { violation, ...findings } of pool.map<Task, Findings>(SEARCH_WORKER, tasks)) {
      const { model } = tasks[result.searches.length];
      result.states += findings.states;
      result.searches.push({ ...model, ...findings, violated: violation !== undefined });
      if (violation) result.violations.push({ protocol: model.protocol, network: model.network, ...violation });
      onProgress?.(result.searches.length, tasks.length);
    }
  } finally {
    await pool.close();
  }
  return result;
}

export function modelsFor(fields: Partial<ScenarioInput>): Model[] {
  const scenario = parseScenario({ topology: "line:2", ...fields });
  const searchable = Object.keys(SUITES);
  if (fields.protocol !== undefined && !searchable.includes(fields.protocol)) {
    throw new FieldError(
      ["protocol"],
      `"${fields.protocol}" cannot be searched. Choose from: ${searchable.join(", ")}.`,
    );
  }
  const protocols = (fields.protocol === undefined ? searchable : [fields.protocol]).map(findProtocol);
  if (fields.topology === undefined) return protocols.flatMap((one) => SUITES[one.id].map((it) => modelOf(one, it)));

  const topology = loadTopology(scenario);
  const { neighbours } = topology;
  if (neighbours.length > MOST_NODES) throw new FieldError(["topology"], `a search takes at most ${MOST_NODES} nodes`);
  const fitting = protocols.filter(({ assumes }) => isComplete(topology) || assumes.topology !== "complete");
  if (fitting.length === 0) throw new FieldError(["topology"], `${fields.protocol} needs a complete graph`);
  const links = neighbours.flatMap((around, a) => around.filter((b) => a < b).map((b) => `${a}-${b}`));
  const network = links.join(" ") || "0";
  const models = fitting.flatMap((one) => SUITES[one.id].map((it) => modelOf(one, { ...it, network })));
  return [...new Map(models.map((model) => [JSON.stringify(model), model])).values()];
}

function modelOf({ id, assumes }: Protocol, { network, values, faults, ...bounds }: Case): Model {
  const links = network.split(" ").map((link) => link.split("-").map(Number));
  const nodes = Array.from({ length: Math.max(...links.flat()) + 1 }, (_, node) => node);
  const areLinked = (a: number, b: number): boolean => links.some((link) => link.includes(a) && link.includes(b));
  return {
    protocol: id,
    links: assumes.reliableLinks ? "queued" : "instant",
    network,
    neighbours: nodes.map((a) => nodes.filter((b) => a !== b && areLinked(a, b))),
    values: nodes.map((node) => values[node] ?? []),
    options: {},
    startsIdle: false,
    faults: { crashes: 0, reboots: 0, losses: 0, delays: 0, ...faults },
    ...bounds,
  };
}
