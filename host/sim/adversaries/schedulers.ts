import type { Protocol } from "../../runtime/protocol.js";
import type { Job } from "../plan.js";
import { FieldError } from "../scenario/parse.js";
import type { Scenario } from "../scenario/schema.js";
import type { World } from "../world.js";
import { layered, random } from "./blind-schedulers.js";
import { useScheduler } from "./scheduler.js";
import { balance, stall } from "./vote-schedulers.js";

/** The protocols whose frames `balance` and `stall` can read. */
const READABLE = ["ben-or", "ben-or-common", "condition", "condition-fast"];

export const SCHEDULERS: Record<string, (world: World) => void> = {
  random: (world) => useScheduler(world, random),
  layered: (world) => useScheduler(world, layered),
  balance: (world) => useScheduler(world, balance(world.plan.protocol.id.startsWith("condition"))),
  stall: (world) => useScheduler(world, stall),
};

/** Why the scheduler of that name, or a user's own, cannot drive `protocol` in `scenario`, if it cannot. */
function schedulerMisfit(name: string, { radio, force }: Scenario, protocol: Protocol): string | undefined {
  if (radio !== "paper") return "a scheduler takes the radio's place, so it runs on the paper radio only";
  if (protocol.assumes.timing === "synchronous" && !force) {
    return `${protocol.id} assumes bounded delays, which a scheduler breaks. Add --force to see it fail.`;
  }
  const targets = name === "stall" ? READABLE.slice(0, 2) : name === "balance" ? READABLE : [protocol.id];
  return targets.includes(protocol.id) ? undefined : `${name} reads the frames of ${targets.join(", ")} only`;
}

/** Throws a FieldError if the job has a scheduler that cannot drive `protocol`. */
export function checkScheduler({ scenario, scheduler }: Job, protocol: Protocol): void {
  const { adversary = "" } = scenario;
  const isBuiltIn = Object.hasOwn(SCHEDULERS, adversary);
  if (isBuiltIn && scheduler) throw new FieldError(["adversary"], "is a scheduler too, and a run has only one");
  const misfit = (isBuiltIn || scheduler) && schedulerMisfit(adversary, scenario, protocol);
  if (misfit) throw new FieldError([isBuiltIn ? "adversary" : "scheduler"], misfit);
}
