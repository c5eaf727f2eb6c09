// Section IV of Barroso-Fernández et al., Optimizing Gossiping for Asynchronous Fault-Prone IoT Networks.
import { z } from "zod";
import { linkCount } from "../../network/topology.js";
import { FieldError } from "../../sim/scenario/parse.js";
import type { ScenarioInput } from "../../sim/scenario/schema.js";
import { loadJob } from "../job.js";
import { Pool } from "../pool.js";
import { type SimulateOptions, simulateEach } from "../simulate.js";

export const PROTOCOLS = ["be", "mo"] as const;
export const RATES_BPS = [1e7, 1e6, 1e5, 1e4];
export const TAUS_US = [1, 10, 100, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8];
export const FIGURES = ["packets", "rumors", "bytes", "quiescenceUs"] as const;
const CRASHED_SHARES = [0.04, 0.44];
const LEAST_NODES = 4;

const amount = z.number().min(0);
const estimate = z.object({ mean: z.number().positive(), sd: amount, ci95: amount });
const point = z.object({
  protocol: z.enum(PROTOCOLS),
  crashes: z.int(),
  rateBps: amount,
  tauUs: amount,
  failedRuns: z.int().min(0),
  figures: z.record(z.enum(FIGURES), estimate),
});

export const experimentSchema = z.object({
  schema: z.literal(1),
  /** What all points share. */
  scenario: z.looseObject({ topology: z.string(), runs: z.int().min(1), seed: z.int() }),
  nodes: z.int(),
  links: z.int(),
  /** Few, and many. */
  crashes: z.tuple([z.int(), z.int()]),
  points: z.array(point),
});

export type Experiment = z.output<typeof experimentSchema>;
export type Point = z.output<typeof point>;
export type Setting = Pick<Point, "protocol" | "crashes" | "rateBps" | "tauUs">;

/** τ changes fastest: it sets the cost of a run, and so the pace of the whole stays even. */
export const settingsOf = (crashCounts: number[]): Setting[] =>
  RATES_BPS.flatMap((rateBps) =>
    crashCounts.flatMap((crashes) =>
      PROTOCOLS.flatMap((protocol) => TAUS_US.map((tauUs) => ({ protocol, crashes, rateBps, tauUs }))),
    ),
  );

export const pointAt = ({ points }: Experiment, { protocol, crashes, rateBps, tauUs }: Setting): Point | undefined =>
  points.find((p) => p.protocol === protocol && p.crashes === crashes && p.rateBps === rateBps && p.tauUs === tauUs);

export const failedRunsOf = ({ points }: Experiment): number => points.reduce((sum, p) => sum + p.failedRuns, 0);

/** Runs every point. The paper crashes 4 and 44 of 100 nodes, and other networks lose the same shares. */
export async function runExperiment(shared: ScenarioInput, options: SimulateOptions = {}): Promise<Experiment> {
  const { topology, scenario } = loadJob(shared);
  const nodes = topology.labels.length;
  if (nodes < LEAST_NODES) throw new FieldError(["topology"], `needs at least ${LEAST_NODES} nodes, not ${nodes}`);
  const [few, many] = CRASHED_SHARES.map((share) => Math.max(1, Math.round(share * nodes)));
  const settings = settingsOf([few, many]);

  const points: Point[] = [];
  const inputs = settings.map(({ rateBps, tauUs, ...rest }) => ({
    ...shared,
    ...rest,
    rate: rateBps,
    tau: `${tauUs}us`,
  }));
  const onProgress = (done: number, runs: number): void =>
    options.onProgress?.(points.length * runs + done, settings.length * runs);
  const pool = new Pool(options.workers);
  try {
    for await (const { mean, spread, failedRuns } of simulateEach(pool, inputs, onProgress)) {
      const figures = FIGURES.map((name) => [name, { mean: mean[name], sd: spread[name].sd, ci95: spread[name].ci95 }]);
      points.push({ ...settings[points.length], failedRuns, figures: Object.fromEntries(figures) });
    }
  } finally {
    await pool.close();
  }
  return {
    schema: 1,
    scenario: { ...shared, topology: String(shared.topology), runs: scenario.runs, seed: scenario.seed },
    nodes,
    links: linkCount(topology),
    crashes: [few, many],
    points,
  };
}
