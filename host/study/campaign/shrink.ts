import { InputError } from "../../errors.js";
import type { Violation } from "../../sim/observer.js";
import type { Plan } from "../../sim/plan.js";
import type { ScenarioInput } from "../../sim/scenario/schema.js";
import { simpler } from "./simpler.js";
import { type Trials, judge } from "./trials.js";

/** Any change shifts a run's timing, so a simpler scenario gets this many seeds in which to fail the same way. */
const SEEDS_A_STEP = 24;
/** Effort is counted in packets, not seconds, so that the result is the same on any machine. */
const EFFORT_PACKETS = 3e6;
const RUN_PACKETS = 200;

export interface Failure {
  scenario: ScenarioInput;
  violation: Violation;
}

/** The smallest scenario found that breaks the same property as the campaign's run of that seed. */
export function shrink(trials: Trials, violation: Violation): Failure {
  let best: Failure = { scenario: trials.draw(violation.seed).scenario, violation };
  let effort = 0;

  const fails = (scenario: ScenarioInput): Failure | undefined => {
    const plan = planIfValid(trials, scenario);
    const firstSeed = best.violation.seed;
    for (let seed = firstSeed; plan && seed < firstSeed + SEEDS_A_STEP && effort < EFFORT_PACKETS; seed++) {
      const { violations, packets } = judge(plan, seed);
      effort += RUN_PACKETS + packets;
      const same = violations.find(({ property }) => property === violation.property);
      if (same) return { scenario: { ...scenario, seed }, violation: same };
    }
    return undefined;
  };

  // After a success the list is made anew, and the search goes on from the same place in it.
  for (let place = 0, misses = 0; effort < EFFORT_PACKETS;) {
    const candidates = [...simpler(best.scenario, trials.subject.given)];
    if (misses >= candidates.length) break;
    const failure = fails(candidates[(place %= candidates.length)]);
    if (failure) [best, misses] = [failure, 0];
    else [place, misses] = [place + 1, misses + 1];
  }
  return best;
}

function planIfValid(trials: Trials, scenario: ScenarioInput): Plan | undefined {
  try {
    return trials.plan(scenario);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
