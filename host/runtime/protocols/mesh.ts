import type { Protocol } from "../protocol.js";

export const mesh: Protocol[] = [];
