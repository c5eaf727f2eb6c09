import { randomInt } from "node:crypto";
import { readModule } from "./module-files.js";
import type { NodeConfig } from "./runtime/config.js";
import { MeshNode } from "./runtime/node.js";
import { type OptionValues, encodeOptions } from "./runtime/options.js";
import { type Protocol, defaultFaultBound, ignoresFaultBound, isProvisioned } from "./runtime/protocol.js";
import { findProtocol } from "./runtime/registry.js";

export interface NodeOptions {
  protocol: string;
  /** From 0 to `capacity - 1`. */
  id: number;
  /** An upper bound on ids. For protocols that count quorums, the exact number of nodes. */
  capacity: number;
  /** For protocols that do not discover them. By default every other id, if the protocol assumes a complete graph. */
  neighbours?: readonly number[];
  /** Room in the neighbour table. Default: the neighbours given, or 16 where they are discovered. */
  slots?: number;
  /** Default 8. */
  valueBytes?: number;
  /** The largest frame. Default 245, which is ESP-NOW's payload less the envelope. */
  mtu?: number;
  /** How often the radio can send a full frame. Timing defaults follow from it. Default 2,536, as on ESP-NOW. */
  frameUs?: number;
  /** "lossy" puts a protocol that assumes reliable links behind the link layer. Default "lossless". */
  links?: "lossless" | "lossy";
  faultBound?: number;
  /** The protocol's own, as `hushmesh protocols` lists them. */
  options?: OptionValues;
  /** Default: a fresh random one. */
  seed?: number;
  /** The same on every node. Default 0. */
  sharedSeed?: number;
  /** The node ran before and has lost its state. */
  restarted?: boolean;
  /** Default 0. */
  nowUs?: number;
}

/** The module's configuration for `options`, with every default filled in. */
export function nodeConfig(protocol: Protocol, options: NodeOptions): NodeConfig {
  const { id, capacity } = options;
  const everyoneElse = (): number[] =>
    Array.from({ length: Math.min(capacity, 0xffff) }, (_, other) => other).filter((other) => other !== id);
  const given = options.neighbours ?? (protocol.assumes.topology === "complete" ? everyoneElse() : []);
  const neighbours = isProvisioned(protocol) ? given.toSorted((a, b) => a - b) : [];
  return {
    id,
    capacity,
    neighbours,
    slots: options.slots ?? (isProvisioned(protocol) ? neighbours.length : 16),
    valueBytes: protocol.binary ? 1 : (options.valueBytes ?? 8),
    mtu: options.mtu ?? 245,
    frameUs: options.frameUs ?? 2536,
    faultBound: options.faultBound ?? (ignoresFaultBound(protocol) ? 0 : defaultFaultBound(protocol, capacity)),
    options: encodeOptions(protocol, options.options ?? {}),
    seed: options.seed ?? randomInt(2 ** 32),
    sharedSeed: options.sharedSeed ?? 0,
    restarted: options.restarted ?? false,
  };
}

/** Starts one node, to be driven by hand. Throws a ModuleError if the module refuses the configuration. */
export function createNode(options: NodeOptions): MeshNode {
  const protocol = findProtocol(options.protocol);
  const module = readModule(protocol, options.links ?? "lossless");
  return new MeshNode(module, nodeConfig(protocol, options), options.nowUs ?? 0);
}
