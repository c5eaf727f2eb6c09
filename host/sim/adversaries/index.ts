import type { World } from "../world.js";
import { crashBusyReceivers } from "./busy-receivers.js";

/** Each takes over a run before it starts: it may replace the medium, crash nodes and read their state. */
export const ADVERSARIES: Record<string, (world: World) => void> = {
  "busy-receivers": crashBusyReceivers,
};
