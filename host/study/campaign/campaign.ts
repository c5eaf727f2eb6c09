import { InputError } from "../../errors.js";
import { PROTOCOLS, findProtocol } from "../../runtime/registry.js";
import type { Violation } from "../../sim/observer.js";
import { inField, parseScenario } from "../../sim/scenario/parse.js";
import type { ScenarioInput } from "../../sim/scenario/schema.js";
import { MAX_LISTED_VIOLATIONS } from "../batch.js";
import { Pool } from "../pool.js";
import type { SimulateOptions } from "../simulate.js";
import type { Batch, Counts, Findings } from "./batch.js";
import { type Failure, shrink } from "./shrink.js";
import { type Subject, Trials } from "./trials.js";

const BATCH_WORKER = new URL("./batch.js", import.meta.url);
const DEFAULT_RUNS = { one: 1000, all: 100 };
const BATCH_RUNS = { drawn: 250, given: 10 };

export interface CampaignResult {
  schema: 1;
  /** Over all the protocols. */
  runs: number;
  failedRuns: number;
  /** The first 1,000. `check` with the protocol, the seed and one run repeats each. */
  violations: (Violation & { protocol: string })[];
  protocols: ({ protocol: string } & Counts)[];
  /** When no protocol is named, those that cannot run with the given fields. */
  skipped: { protocol: string; reason: string }[];
  /** For each protocol and broken property, its first failure, shrunk. */
  failures: Failure[];
}

export interface CampaignOptions extends Pick<SimulateOptions, "workers" | "onProgress"> {
  modules?: Subject["modules"];
}

/**
 * Runs `runs` drawn scenarios for the protocol. They keep the given fields; with a topology, only their storms are drawn.
 * With neither a protocol nor a topology, it covers every protocol that can take the fields.
 */
export async function runCampaign(
  fields: Partial<ScenarioInput>,
  options: CampaignOptions = {},
): Promise<CampaignResult> {
  const coversAll = fields.protocol === undefined && fields.topology === undefined;
  const defaults = { topology: "line:2", runs: coversAll ? DEFAULT_RUNS.all : DEFAULT_RUNS.one };
  const { runs, seed, protocol } = parseScenario({ ...defaults, ...fields });
  const protocols = coversAll ? PROTOCOLS : [inField(["protocol"], () => findProtocol(protocol))];
  const { subjects, skipped } = sortOut(
    protocols.map(({ id }) => ({ protocol: id, given: fields, modules: options.modules })),
    seed,
  );

  const totals = { runs: 0, failedRuns: 0 };
  const result: CampaignResult = { schema: 1, ...totals, violations: [], protocols: [], skipped, failures: [] };
  const firsts = new Map<string, [Subject, Violation]>();
  const pool = new Pool(runs * subjects.length === 1 ? (options.workers ?? 1) : options.workers);
  try {
    for await (const findings of pool.map<Batch, Findings>(BATCH_WORKER, batchesOf(subjects, seed, runs))) {
      addTo(result, findings);
      for (const violation of findings.violations) {
        const key = `${findings.protocol} ${violation.property}`;
        if (!firsts.has(key)) firsts.set(key, [subjects[result.protocols.length - 1], violation]);
      }
      options.onProgress?.(result.runs, runs * subjects.length);
    }
  } finally {
    await pool.close();
  }
  result.failures = [...firsts.values()].map(([subject, violation]) => shrink(new Trials(subject), violation));
  return result;
}

/** Tries a draw of each subject, so that bad input shows here, where its error still knows its field. */
function sortOut(candidates: Subject[], seed: number): { subjects: Subject[] } & Pick<CampaignResult, "skipped"> {
  const refusals = new Map<string, InputError>();
  for (const subject of candidates) {
    try {
      new Trials(subject).draw(seed);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      refusals.set(subject.protocol, error);
    }
  }
  if (refusals.size === candidates.length) throw refusals.get(candidates[0].protocol);
  return {
    subjects: candidates.filter(({ protocol }) => !refusals.has(protocol)),
    skipped: [...refusals].map(([protocol, { message }]) => ({ protocol, reason: message })),
  };
}

function* batchesOf(subjects: Subject[], seed: number, runs: number): Generator<Batch> {
  for (const subject of subjects) {
    const size = subject.given.topology === undefined ? BATCH_RUNS.drawn : BATCH_RUNS.given;
    for (let done = 0; done < runs; done += size) {
      yield { subject, firstSeed: seed + done, runs: Math.min(size, runs - done) };
    }
  }
}

function addTo(result: CampaignResult, { protocol, counts, violations }: Findings): void {
  const row = result.protocols.at(-1);
  if (row?.protocol !== protocol) result.protocols.push({ protocol, ...counts });
  else for (const name of Object.keys(counts) as (keyof Counts)[]) row[name] += counts[name];
  result.runs += counts.runs;
  result.failedRuns += counts.failedRuns;
  const room = MAX_LISTED_VIOLATIONS - result.violations.length;
  result.violations.push(...violations.slice(0, room).map((violation) => ({ protocol, ...violation })));
}
