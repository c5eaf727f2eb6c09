import type { Problem } from "../../runtime/protocol.js";
import type { World } from "../world.js";
import { poseAgreement } from "./agreement.js";
import { poseDeadline } from "./deadline.js";
import { poseGossip } from "./gossip.js";
import { poseLatest } from "./latest.js";
import { poseMajority } from "./majority.js";

/** Each gives the nodes their inputs, watches what they expose, and at the end sets `coverage` and reports violations. */
export const PROBLEMS: Record<Problem, (world: World) => void> = {
  gossip: poseGossip,
  latest: poseLatest,
  majority: poseMajority,
  agreement: poseAgreement,
  deadline: poseDeadline,
};
