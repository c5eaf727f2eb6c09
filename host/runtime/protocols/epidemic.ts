import type { Protocol } from "../protocol.js";

export const epidemic: Protocol[] = [];
