import type { Violation } from "../../sim/observer.js";
import { type Subject, Trials } from "./trials.js";

/** Consecutive seeds of one campaign: the unit of work of a thread. */
export interface Batch {
  subject: Subject;
  firstSeed: number;
  runs: number;
}

export interface Findings {
  protocol: string;
  runs: number;
  failedRuns: number;
  /** Runs in which a protocol with only probable delivery left some node without some value. */
  missedRuns: number;
  packets: number;
  violations: Violation[];
}

export default function checkBatch({ subject, firstSeed, runs }: Batch): Findings {
  const trials = new Trials(subject);
  const findings: Findings = {
    protocol: subject.protocol,
    runs,
    failedRuns: 0,
    missedRuns: 0,
    packets: 0,
    violations: [],
  };
  for (let seed = firstSeed; seed < firstSeed + runs; seed++) {
    const { violations, missed, packets } = trials.judge(trials.draw(seed).plan, seed);
    findings.violations.push(...violations);
    findings.failedRuns += violations.length > 0 ? 1 : 0;
    findings.missedRuns += missed ? 1 : 0;
    findings.packets += packets;
  }
  return findings;
}
