/** What a run must achieve. It picks the workload and the checkers, from `sim/problems`. */
export type Problem = "gossip" | "latest" | "majority" | "deadline" | "agreement";

/** What a protocol's guarantee rests on. The simulator refuses a scenario outside it, unless forced. */
export interface Assumptions {
  topology: "connected" | "complete";
  timing: "asynchronous" | "partially synchronous" | "synchronous";
  /** Lossless links to provisioned neighbours. On real radios the reliable link supplies them. */
  reliableLinks: boolean;
  /** Crashes must stay below this share of the nodes: 2 means f < n/2, and 1 means f < n. */
  faultDivisor: number;
  /** Whether a crashed node may come back: never, only with the state it persisted, or even without. */
  restarts: "never" | "with storage" | "any";
  delivery: "certain" | "probable";
}

export interface ProtocolOption {
  /** Its place among the configuration's options. */
  slot: number;
  kind: "duration" | "count" | "flag";
  help: string;
}

/** A row of the registry: all that hosts know about a protocol. */
export interface Protocol {
  id: string;
  family: "gossip" | "agreement";
  problem: Problem;
  summary: string;
  /** The paper or standard that it comes from. */
  source?: string;
  assumes: Assumptions;
  options: Record<string, ProtocolOption>;
  /** It never falls silent by design, so quiescence is not asked of it. */
  perpetual?: boolean;
  /** It agrees on 0 or 1, in one byte, whatever the scenario's value size. */
  binary?: boolean;
  /** On the `paper` radio a packet is charged this header and 8 B a rumor. Without it, the real encoding is. */
  paperHeaderBytes?: number;
  /** An upper bound on its messages, if they can be larger than one entry a node. */
  largestMessageBytes?: (nodes: number, valueBytes: number) => number;
  /** The crashes that it is set to tolerate when the scenario does not say. By default, the most that it can. */
  defaultFaultBound?: (nodes: number) => number;
}

/** The most crashes that `protocol` can tolerate among `nodes`. */
export const mostFaults = (protocol: Protocol, nodes: number): number =>
  Math.ceil(nodes / protocol.assumes.faultDivisor) - 1;

export const defaultFaultBound = (protocol: Protocol, nodes: number): number =>
  Math.min(protocol.defaultFaultBound?.(nodes) ?? Infinity, mostFaults(protocol, nodes));

/** Hosts give such a protocol a bound of 0, so that its snapshots and firmware do not depend on the number of nodes. */
export const ignoresFaultBound = (protocol: Protocol): boolean => protocol.problem === "latest";

export const describeFaults = ({ faultDivisor }: Assumptions): string =>
  faultDivisor === 1 ? "f < n" : `f < n/${faultDivisor}`;

/** Whether its nodes are told their neighbours, rather than finding them by listening. */
export const isProvisioned = (protocol: Protocol): boolean => protocol.assumes.reliableLinks;

/** Its path under dist/wasm, less the ending. On lossy links, one that assumes reliable links comes behind the link layer. */
export const moduleName = ({ id, assumes }: Protocol, links: "lossless" | "lossy"): string =>
  links === "lossy" && assumes.reliableLinks ? `linked/${id}` : id;
