// Byte-level edits that tend to keep a frame's structure, whatever that is.
const EDGES = [0, 1, 2, 3, 4, 7, 8, 15, 16, 31, 32, 63, 64, 127, 128, 254, 255];
const WIDTHS = [1, 1, 1, 2, 2, 4, 8];

/** Headers lie at the start and trailers at the end, so edits favour both. */
function placeIn(length, random) {
  if (length === 0) return 0;
  const near = random.below(Math.min(length, 12));
  const choice = random.below(3);
  return choice === 0 ? near : choice === 1 ? length - 1 - near : random.below(length);
}

/** Each edits the first `length` bytes in place, and returns the new length. Writes past the end are dropped. */
const EDITS = [
  function flipBit(bytes, length, at, random) {
    bytes[at] ^= 1 << random.below(8);
    return length;
  },
  function setByte(bytes, length, at, random) {
    bytes[at] = random.chance(0.6) ? random.pick(EDGES) : random.word();
    return length;
  },
  function add(bytes, length, at, random) {
    let carry = (random.chance(0.5) ? 1 : -1) * (1 + random.below(random.chance(0.7) ? 3 : 40));
    for (const end = at + random.pick(WIDTHS); at < end; at++, carry >>= 8) bytes[at] = carry += bytes[at];
    return length;
  },
  function setExtreme(bytes, length, at, random) {
    const end = at + random.pick(WIDTHS);
    bytes.fill(random.chance(0.5) ? 0xff : 0, at, end);
    if (random.chance(0.3)) bytes[end - 1] ^= 0x80;
    return length;
  },
  function borrowField(bytes, length, at, random, other) {
    const offset = random.chance(0.5) ? 0 : other.length - length;
    for (const end = at + 1 + random.below(8); at < end; at++) bytes[at] = other[at + offset] ?? bytes[at];
    return length;
  },
  function splice(bytes, length, at, random, other) {
    const from = random.chance(0.7) ? at : placeIn(other.length, random);
    for (let index = from; index < other.length; index++) bytes[at++] = other[index];
    return at;
  },
  function cut(bytes, length, at, random) {
    const count = random.chance(0.4) ? length - at : Math.min(length - at, 1 + random.below(12));
    bytes.copyWithin(at, at + count, length);
    return length - count;
  },
  function repeat(bytes, length, at, random) {
    const count = Math.min(length - at, 1 + random.below(16));
    const times = random.chance(0.8) ? 1 : 1 + random.below(32);
    bytes.copyWithin(at + count * times, at, length);
    for (let copy = 1; copy < times; copy++) bytes.copyWithin(at + count * copy, at, at + count);
    return length + count * times;
  },
];
const SAME_LENGTH_EDITS = EDITS.slice(0, 5);

const scratch = new Uint8Array(2 ** 16);

/** A damaged copy of `original`, of at most `mostBytes`, which may borrow from `other`. */
export function mutate(original, other, mostBytes, random) {
  const limit = Math.min(mostBytes, scratch.length);
  let length = Math.min(original.length, limit);
  for (let at = 0; at < length; at++) scratch[at] = original[at];
  do {
    const edit = random.pick(random.chance(0.4) ? SAME_LENGTH_EDITS : EDITS);
    length = Math.min(limit, edit(scratch, length, placeIn(length, random), random, other));
  } while (random.chance(0.35) || isSame(original, length));
  const copy = Buffer.allocUnsafe(length);
  for (let at = 0; at < length; at++) copy[at] = scratch[at];
  return copy;
}

function isSame(original, length) {
  let at = 0;
  while (at < length && scratch[at] === original[at]) at++;
  return at === length && length === original.length;
}

/** The offset and width of each field of a configuration, options included. */
const CONFIG_FIELDS = [
  [1, 1],
  ...[2, 4, 4, 6, 10, 28].map((at) => [at, 2]),
  ...[12, 12, 20, 24].map((at) => [at, 4]),
  ...Array.from({ length: 12 }, (_, slot) => [32 + 8 * slot, 6]),
];

/** Mostly fields set near a power of two, which is where sums overflow and limits lie. */
export function mutateConfig(original, random) {
  if (random.chance(0.2)) return mutate(original, original, 2 * original.length, random);
  const config = Buffer.from(original);
  do {
    const [at, width] = random.pick(CONFIG_FIELDS);
    const power = 2 ** random.below(1 + (random.chance(0.5) ? 8 : 8 * width));
    const value = random.chance(0.7) ? power - 1 + random.below(3) : random.below(power);
    config.writeUIntLE(Math.min(value, 256 ** width - 1), at, width);
  } while (random.chance(0.5));
  return config;
}
