/** The deadline of a node that has nothing left to do. */
export const NEVER: u64 = u64.MAX_VALUE;
/** The deadline of a node that has a frame ready, whatever the clock's origin. */
export const AT_ONCE: u64 = 0;
