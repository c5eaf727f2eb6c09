// What a protocol owes in a given storm. Safety and silence always; delivery only within its assumptions.
import type { RunResult, Violation } from "../../sim/observer.js";
import { type Plan, optionUs } from "../../sim/plan.js";
import { beaconIntervalUs } from "../../sim/problems/settling.js";

/** The properties that say that something arrives. All others hold in every run. */
const DELIVERY = [
  "uniform agreement",
  "gathering",
  "majority",
  "convergence",
  "termination",
  "quality of delivery",
  "synchrony",
];

const TICKS_A_PACE = 48;
/** With their default retries, the reliable link and hush give up on no neighbour sooner than this. */
const PATIENCE_TICKS = { link: 2000, broadcast: 600 * TICKS_A_PACE };

export interface Verdict {
  violations: Violation[];
  /** The storm left the protocol owing only safety and silence. */
  isExcused: boolean;
  /** Something did not arrive, and that breaks no promise. */
  missed: boolean;
  packets: number;
}

/** The unit of the protocol's timers. Broadcasts are paced by their airtime, not by the rest that a duty cycle adds. */
export function tickUs(plan: Plan): number {
  const { protocol, radio, frameUs } = plan;
  if (protocol.assumes.reliableLinks) return frameUs;
  return optionUs(plan, "pace") / TICKS_A_PACE || frameUs * (radio.kind === "paper" ? 1 : radio.dutyCycle);
}

/** The longest storm that the protocol is sure to sit out with retries alone. */
export const patienceUs = (plan: Plan): number =>
  tickUs(plan) * (plan.protocol.assumes.reliableLinks ? PATIENCE_TICKS.link : PATIENCE_TICKS.broadcast);

/** Whether it delivers after a storm of any length: it never stops trying, or its links never lose a frame. */
function isTireless(plan: Plan): boolean {
  const { perpetual = false, assumes } = plan.protocol;
  const isLossless = assumes.reliableLinks && plan.radio.kind === "paper";
  return perpetual || isLossless || beaconIntervalUs(plan) > 0;
}

function owesDelivery(plan: Plan, hasStrangers: boolean): boolean {
  // A shared channel bounds no delay.
  if (plan.protocol.assumes.timing === "synchronous") return plan.radio.kind === "paper";
  return isTireless(plan) || ((plan.scenario.faults?.until ?? 0) <= patienceUs(plan) && !hasStrangers);
}

export function verdictOn(plan: Plan, { violations, totals }: RunResult, hasStrangers = false): Verdict {
  const { assumes, problem } = plan.protocol;
  const isProbable = assumes.delivery === "probable";
  const isExcused = !owesDelivery(plan, hasStrangers);
  const broken = violations.filter(({ property }) => !((isProbable || isExcused) && DELIVERY.includes(property)));
  // That problem's checker does not hold a gap against such a protocol, so only the coverage shows it.
  const hasGap = isProbable && problem === "latest" && totals.coverage < 1;
  return {
    violations: broken,
    isExcused,
    missed: hasGap || broken.length < violations.length,
    packets: totals.packets,
  };
}
