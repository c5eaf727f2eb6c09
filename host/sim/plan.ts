import { InputError } from "../errors.js";
import { type Topology, isComplete } from "../network/topology.js";
import { ModuleError } from "../runtime/abi.js";
import type { NodeConfig } from "../runtime/config.js";
import { Instance, ioBytesFor } from "../runtime/instance.js";
import { encodeOptions } from "../runtime/options.js";
import { type Protocol, defaultFaultBound, isProvisioned, mostFaults } from "../runtime/protocol.js";
import { findProtocol } from "../runtime/registry.js";
import { checkAdversary } from "./adversaries/index.js";
import type { Scheduler } from "./adversaries/scheduler.js";
import { checkScheduler } from "./adversaries/schedulers.js";
import { type FaultPlan, planFaults } from "./faults/plan.js";
import { type Hardware, resolveHardware } from "./hardware.js";
import { workloadOf } from "./problems/deadline.js";
import { checkProposals } from "./problems/proposals.js";
import { checkWorkload } from "./problems/workload.js";
import { FieldError, inField } from "./scenario/parse.js";
import type { Scenario } from "./scenario/schema.js";

const DISCOVERY_SLOTS = 16;

/** All that runs need, with every file already read. Plain data, so that workers can take it. */
export interface Job {
  scenario: Scenario;
  topology: Topology;
  moduleBytes: Uint8Array<ArrayBuffer>;
  /** A user's own. It keeps the job on this thread. */
  scheduler?: Scheduler;
}

/** A job that has been checked and made ready. Its runs take turns on one instance. */
export interface Plan extends Job, Hardware {
  protocol: Protocol;
  instance: Instance;
  faults: FaultPlan;
  /** Each node's configuration, less what a run draws. */
  configs: NodeConfig[];
  stateBytes: number[];
  ioBytes: number;
}

// A job's copies share its module, and compiling it once also keeps V8's optimised code.
const instances: [Uint8Array, Instance][] = [];

function instanceOf(moduleBytes: Uint8Array<ArrayBuffer>): Instance {
  let known = instances.find(([bytes]) => bytes.length === moduleBytes.length && !Buffer.compare(bytes, moduleBytes));
  if (!known) instances.push((known = [moduleBytes.slice(), new Instance(moduleBytes)]));
  return known[1];
}

/** Throws an InputError for a job that cannot run, or that lies outside the protocol's assumptions. */
export function makePlan(job: Job): Plan {
  const { scenario, topology } = job;
  const protocol = inField(["protocol"], () => findProtocol(scenario.protocol));
  const nodes = topology.labels.length;
  const capacity = scenario.capacity ?? nodes;
  if (capacity < nodes) throw new FieldError(["capacity"], `${capacity} is less than the network's ${nodes} nodes`);
  if (scenario.crashes >= nodes) throw new FieldError(["crashes"], `must leave at least one of the ${nodes} nodes`);
  checkAdversary(job, protocol);
  checkScheduler(job, protocol);
  checkProposals(scenario, protocol, nodes);
  checkWorkload(job, protocol);
  const faultBound = resolveFaultBound(scenario, protocol, nodes);
  if (!scenario.force) checkAssumptions(job, protocol, faultBound);

  const hardware = resolveHardware(scenario, protocol, capacity);
  const options = resolveOptions(scenario, protocol);
  const configs = topology.neighbours.map((around, id): NodeConfig => {
    const neighbours = isProvisioned(protocol) ? around : [];
    const slots = scenario.neighbours ?? (isProvisioned(protocol) ? around.length : DISCOVERY_SLOTS);
    if (slots < neighbours.length) {
      throw new FieldError(["neighbours"], `node ${topology.labels[id]} has ${around.length}, more than ${slots}`);
    }
    const valueBytes = protocol.binary ? 1 : scenario.valueBytes;
    const { mtu, frameUs } = hardware;
    const drawn = { seed: 0, sharedSeed: 0, restarted: false };
    return { id, capacity, slots, neighbours, valueBytes, mtu, frameUs, faultBound, options, ...drawn };
  });

  const instance = instanceOf(job.moduleBytes);
  const ioBytes = configs.reduce((most, config) => Math.max(most, ioBytesFor(config)), 0);
  const plan = {
    ...job,
    ...hardware,
    protocol,
    instance,
    faults: planFaults(job, protocol, hardware, faultBound),
    configs,
    ioBytes,
    stateBytes: sizeStates(protocol, instance, configs, ioBytes),
  };
  // Spans given as times can be checked only now that the module has said how long a round is.
  if (protocol.problem === "deadline") workloadOf(plan);
  return plan;
}

function resolveOptions({ tau, options }: Scenario, protocol: Protocol): number[] {
  const slots = inField(["options"], () => encodeOptions(protocol, options));
  // τ is a field of its own, so one scenario can serve protocols with and without it.
  if (tau !== undefined && protocol.options.tau) slots[protocol.options.tau.slot] = Math.max(1, Math.round(tau));
  return slots;
}

function resolveFaultBound(scenario: Scenario, protocol: Protocol, nodes: number): number {
  const most = mostFaults(protocol, nodes);
  const bound = scenario.faultBound ?? Math.min(most, Math.max(defaultFaultBound(protocol, nodes), scenario.crashes));
  if (bound > most) throw new FieldError(["faultBound"], `${protocol.id} tolerates at most ${most} of ${nodes} nodes`);
  return bound;
}

function checkAssumptions({ scenario, topology }: Job, protocol: Protocol, faultBound: number): void {
  const refuse = (field: string, reason: string): never => {
    throw new FieldError([field], `${protocol.id} ${reason}. Add --force to see it fail.`);
  };
  const nodes = topology.labels.length;
  if (protocol.assumes.topology === "complete" && !isComplete(topology)) {
    const instead = protocol.family === "agreement" ? "vote" : "hush";
    refuse("topology", `assumes that every node hears every other. On a multi-hop network use "${instead}"`);
  }
  const countsNodes = protocol.assumes.topology === "complete" || protocol.family === "agreement";
  if (countsNodes && (scenario.capacity ?? nodes) !== nodes) {
    refuse("capacity", `takes the capacity for the number of nodes, which is ${nodes}`);
  }
  if (scenario.crashes > faultBound)
    refuse("crashes", `tolerates ${faultBound} among ${nodes} nodes, not ${scenario.crashes}`);
}

function sizeStates(protocol: Protocol, instance: Instance, configs: NodeConfig[], ioBytes: number): number[] {
  instance.freeAll();
  const io = instance.allocateIo(ioBytes);
  try {
    return configs.map((config) => instance.stateSize(io, config));
  } catch (error) {
    if (!(error instanceof ModuleError)) throw error;
    const { capacity, valueBytes, mtu } = configs[0];
    const settings = `capacity ${capacity}, valueBytes ${valueBytes} and an MTU of ${mtu} B`;
    throw new InputError(`${protocol.id} cannot run with ${settings}: ${error.message}`);
  }
}

/** The value of a duration among the protocol's options, or 0 if it has no such option or takes the default. */
export function optionUs({ protocol, configs }: Plan, name: string): number {
  const option = protocol.options[name];
  return option?.kind === "duration" ? configs[0].options[option.slot] : 0;
}
