// What a plan's nodes would cost on a board, under the scenario's runtime.
import { type BoardModule, type NodeSize, ramBytes } from "../network/measured.js";
import { moduleName } from "../runtime/protocol.js";
import { linksOf } from "./hardware.js";
import type { Plan } from "./plan.js";

export const boardModuleOf = ({ protocol, scenario, moduleBytes }: Plan): BoardModule => ({
  name: moduleName(protocol, linksOf(scenario)),
  sizeBytes: moduleBytes.length,
});

export const largestNodeOf = ({ stateBytes, mtu, ioBytes }: Plan): NodeSize => ({
  stateBytes: Math.max(...stateBytes),
  mtu,
  ioBytes,
});

export const ramBytesOf = (plan: Plan): number =>
  ramBytes(boardModuleOf(plan), plan.scenario.runtime, largestNodeOf(plan));
