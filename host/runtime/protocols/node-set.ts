/** The size of a set of nodes in a frame: a bit each, in whole 32-bit words. */
export const setBytes = (nodes: number): number => 4 * Math.ceil(nodes / 32);
