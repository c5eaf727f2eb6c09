import type { Problem } from "../../runtime/protocol.js";
import type { World } from "../world.js";
import { poseAgreement } from "./agreement.js";
import { poseDeadline } from "./deadline.js";
import { poseGossip } from "./gossip.js";

/** Each gives the nodes their inputs, watches what they expose, and at the end sets `coverage` and reports violations. */
export const PROBLEMS: Partial<Record<Problem, (world: World) => void>> = {
  gossip: poseGossip,
  agreement: poseAgreement,
  deadline: poseDeadline,
};
