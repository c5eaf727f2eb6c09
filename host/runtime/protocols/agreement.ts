import type { Protocol } from "../protocol.js";

export const agreement: Protocol[] = [];
