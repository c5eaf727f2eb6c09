import type { Violation } from "../../sim/observer.js";
import { type Subject, Trials, judge } from "./trials.js";

/** Consecutive seeds of one campaign: the unit of work of a thread. */
export interface Batch {
  subject: Subject;
  firstSeed: number;
  runs: number;
}

export interface Counts {
  runs: number;
  failedRuns: number;
  /** Runs that owed only safety and silence: the storm outlasted the retries or the greetings, or nothing bounded a round's delays. */
  excusedRuns: number;
  /** Runs in which something did not arrive, and either the run was excused or delivery is only probable. */
  missedRuns: number;
  packets: number;
}

export interface Findings {
  protocol: string;
  counts: Counts;
  violations: Violation[];
}

export default function checkBatch({ subject, firstSeed, runs }: Batch): Findings {
  const trials = new Trials(subject);
  const counts = { runs, failedRuns: 0, excusedRuns: 0, missedRuns: 0, packets: 0 };
  const violations: Violation[] = [];
  for (let seed = firstSeed; seed < firstSeed + runs; seed++) {
    const verdict = judge(trials.draw(seed).plan, seed);
    violations.push(...verdict.violations);
    counts.failedRuns += Number(verdict.violations.length > 0);
    counts.excusedRuns += Number(verdict.isExcused);
    counts.missedRuns += Number(verdict.missed);
    counts.packets += verdict.packets;
  }
  return { protocol: subject.protocol, counts, violations };
}
