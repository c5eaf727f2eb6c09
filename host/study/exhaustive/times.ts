// Clock readings would make every state new. Clocks start at an origin so odd that a reading shows in any state.

const ORIGIN_HIGH = 0x000a5c00;
/** Readings are recognised for this many times 2³² µs, or 12 days. Later ones only keep states apart. */
const SPAN_HIGH = 256;

export const ORIGIN_US = ORIGIN_HIGH * 2 ** 32;

const isReading = (high: number): boolean => (high - ORIGIN_HIGH) >>> 0 < SPAN_HIGH;
const readingAt = (words: Int32Array, at: number): number => words[at + 1] * 2 ** 32 + (words[at] >>> 0);

/** Blanks each 64-bit reading, or negated reading, in a copy of a state. All that stays is which timer is the next due. */
export function blankTimes(words: Int32Array, deadlineUs: number): void {
  for (let at = 0; at + 1 < words.length; at += 2) {
    const high = words[at + 1];
    if (!isReading(high) && !isReading(-high) && !isReading(~high)) continue;
    words[at] = Number(readingAt(words, at) === deadlineUs);
    words[at + 1] = ORIGIN_HIGH;
  }
}

/** When a poll may come: on time, or so late that one or more of the state's other timers have run out too. */
export function pollTimes(words: Int32Array, dueUs: number): number[] {
  if (dueUs === Infinity) return [];
  const times = new Set([dueUs]);
  for (let at = 0; at + 1 < words.length; at += 2) {
    if (isReading(words[at + 1]) && readingAt(words, at) > dueUs) times.add(readingAt(words, at));
  }
  return [...times];
}
