import type { World } from "../world.js";
import { crashBusyReceivers } from "./busy-receivers.js";
import { SCHEDULERS } from "./schedulers.js";

/** Each takes over a run before it starts: it may replace the medium, crash nodes and read their state. */
export const ADVERSARIES: Record<string, (world: World) => void> = {
  ...SCHEDULERS,
  "busy-receivers": crashBusyReceivers,
};
