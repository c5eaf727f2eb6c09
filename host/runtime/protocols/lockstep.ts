import type { Protocol } from "../protocol.js";

export const lockstep: Protocol[] = [];
