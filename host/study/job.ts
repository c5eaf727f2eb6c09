import { readModule } from "../module-files.js";
import { findProtocol } from "../runtime/registry.js";
import { linksOf } from "../sim/hardware.js";
import type { Job } from "../sim/plan.js";
import { inField, parseScenario } from "../sim/scenario/parse.js";
import type { ScenarioInput } from "../sim/scenario/schema.js";
import { loadTopology } from "./load-topology.js";

/** Checks a scenario's fields, and reads the files that it needs. */
export function loadJob(input: ScenarioInput): Job {
  const scenario = parseScenario(input);
  const protocol = inField(["protocol"], () => findProtocol(scenario.protocol));
  return { scenario, topology: loadTopology(scenario), moduleBytes: readModule(protocol, linksOf(scenario)) };
}
