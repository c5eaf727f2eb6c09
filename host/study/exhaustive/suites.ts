// What is searched for each protocol: the largest bounds that end within seconds.
import type { FaultBudget, Model } from "./model.js";

/** A model less its protocol. `values` is cut or padded to the network's size. */
export interface Case
  extends Partial<Omit<Model, "protocol" | "faults" | "network" | "values">>, Pick<Model, "network" | "values"> {
  faults?: Partial<FaultBudget>;
}

/** By their links. These are all the connected graphs on up to three numbered nodes. */
const UP_TO_THREE = ["0", "0-1", "0-1 1-2", "0-1 0-2", "0-2 1-2", "0-1 0-2 1-2"];
const [LINE, TRIANGLE] = [UP_TO_THREE[2], UP_TO_THREE[5]];
const DISTINCT = [[1], [2], [3], [4], [5]];

const pacedGossip: Case[] = [
  ...UP_TO_THREE.map((network) => ({
    network,
    values: DISTINCT,
    startsIdle: network !== TRIANGLE,
    faults: { crashes: 2 },
  })),
  { network: "0-1 1-2 2-3", values: DISTINCT, faults: { crashes: 1 } },
  { network: "0-1 0-2 0-3", values: DISTINCT },
];

const binary: Case[] = [
  { network: TRIANGLE, values: [[0], [1], [1]], options: { rounds: 2 }, faults: { crashes: 1 } },
  { network: TRIANGLE, values: [[1], [1], [1]], options: { rounds: 2 }, faults: { crashes: 1 } },
  { network: TRIANGLE, values: [[0], [1], [1]], options: { rounds: 1 }, faults: { reboots: 1 } },
];

const raft: Case[] = [
  { network: TRIANGLE, values: DISTINCT, options: { rounds: 1 }, inFlight: 1, faults: { crashes: 1 } },
  { network: TRIANGLE, values: [[1], [2]], options: { rounds: 2 }, inFlight: 1 },
  { network: TRIANGLE, values: [[1], [2]], options: { rounds: 1 }, inFlight: 1, faults: { reboots: 1 } },
];

const hush: Case[] = [
  { network: LINE, values: DISTINCT, options: { retries: 2 }, faults: { crashes: 1 } },
  { network: TRIANGLE, values: DISTINCT, options: { retries: 2 }, faults: { crashes: 1 } },
  { network: LINE, values: [[1], [], [2]], options: { retries: 3 }, faults: { losses: 1 } },
  { network: TRIANGLE, values: [[1]], options: { retries: 3 }, faults: { losses: 1 } },
  { network: LINE, values: [[1, 2]], options: { retries: 2 }, faults: { delays: 1 } },
  { network: LINE, values: [[1]], options: { retries: 2 }, faults: { reboots: 1 } },
  { network: "0-1", values: [[1, 2]], options: { retries: 2 }, faults: { reboots: 1 } },
];

/** The short pace sets reminders apart from every other timer. */
const voting = (retries: number): Partial<Case> => ({ options: { retries, rounds: 4, pace: "1ms" }, slowTimerUs: 1e6 });
const vote: Case[] = [
  { network: TRIANGLE, values: DISTINCT, ...voting(2), faults: { crashes: 1 } },
  { network: TRIANGLE, values: [[1], [2]], ...voting(1), faults: { losses: 1 } },
  { network: LINE, values: [[1], [], [2]], ...voting(2), faults: { losses: 1 } },
];

export const SUITES: Record<string, Case[]> = { be: pacedGossip, mo: pacedGossip, hush, "ben-or": binary, raft, vote };
