import { suggest } from "../../errors.js";
import { isComplete } from "../../network/topology.js";
import type { Protocol } from "../../runtime/protocol.js";
import type { Job } from "../plan.js";
import { FieldError } from "../scenario/parse.js";
import type { World } from "../world.js";
import { crashBusyReceivers } from "./busy-receivers.js";
import { freezeAndIsolate } from "./freeze-and-isolate.js";
import { SCHEDULERS } from "./schedulers.js";

/** Each takes over a run before it starts: it may replace the medium, crash nodes and read their state. */
export const ADVERSARIES: Record<string, (world: World) => void> = {
  ...SCHEDULERS,
  "busy-receivers": crashBusyReceivers,
  "freeze-and-isolate": freezeAndIsolate,
};

/** Throws a FieldError if the job names an adversary that does not exist, or one that crashes nodes and does not suit it. */
export function checkAdversary({ scenario, topology }: Job, protocol: Protocol): void {
  const { adversary, radio, force } = scenario;
  const refuse = (reason: string): never => {
    throw new FieldError(["adversary"], reason);
  };
  if (adversary === undefined || Object.hasOwn(SCHEDULERS, adversary)) return;
  if (!Object.hasOwn(ADVERSARIES, adversary)) {
    refuse(`unknown adversary "${adversary}". ${suggest(adversary, Object.keys(ADVERSARIES))}`);
  }
  const delays = adversary === "freeze-and-isolate";
  if (delays && radio !== "paper") refuse(`${adversary} holds messages back, so it runs on the paper radio only`);
  if (force) return;
  if (delays && protocol.assumes.timing === "synchronous") {
    refuse(`${protocol.id} assumes bounded delays, which ${adversary} breaks. Add --force to see it fail.`);
  }
  if (!isComplete(topology)) {
    refuse(`${adversary} may cut apart a network that is not complete. Add --force to see it fail.`);
  }
}
