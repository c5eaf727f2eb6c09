// The public API. Every later release keeps what stands here, so add little.

export { type NodeOptions, createNode } from "./create-node.js";
export { InputError } from "./errors.js";
export { LiveNode, type LiveNodeOptions } from "./live/live-node.js";
export { BROADCAST, ModuleError } from "./runtime/abi.js";
export type { Entry } from "./runtime/instance.js";
export type { Frame, MeshNode } from "./runtime/node.js";
export type { Message, Scheduler } from "./sim/adversaries/scheduler.js";
export type { Violation } from "./sim/observer.js";
export type { ScenarioInput as Scenario } from "./sim/scenario/schema.js";
export { type BudgetResult, checkBudget } from "./study/budget.js";
export { loadScenario } from "./study/scenario-file.js";
export { type SimulateOptions, type SimulationResult, simulate } from "./study/simulate.js";
