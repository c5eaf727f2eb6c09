// State holds offsets, never addresses, so that hosts may move it. These helpers turn offsets into typed views.

/** The `T` that lies `offset` bytes into `block`. */
export function region<T>(block: usize, offset: u32): T {
  return changetype<T>(block + offset);
}

/** Rounds a size up to a power-of-two `alignment`. */
export function aligned(size: u32, alignment: u32): u32 {
  return (size + alignment - 1) & ~(alignment - 1);
}

/** A row of numbers. Its owner knows the length. */
@unmanaged
export class Row<T> {
  @inline @operator("[]") get(index: u32): T {
    return load<T>(changetype<usize>(this) + index * sizeof<T>());
  }

  @inline @operator("[]=") set(index: u32, value: T): void {
    store<T>(changetype<usize>(this) + index * sizeof<T>(), value);
  }
}

/** A run of bytes: a value, a frame or a part of one. Its owner knows the length. */
@unmanaged
export class Bytes {
  @inline from(offset: u32): Bytes {
    return region<Bytes>(changetype<usize>(this), offset);
  }

  @inline get<T>(offset: u32): T {
    return load<T>(changetype<usize>(this) + offset);
  }

  @inline set<T>(offset: u32, value: T): void {
    store<T>(changetype<usize>(this) + offset, value);
  }

  /** Copies forwards, so `source` may overlap only if it lies after this. */
  @inline copyFrom(source: Bytes, length: u32): void {
    // One word is the usual size of a value, and worth a shortcut in every merge loop.
    if (length == 8) this.set<u64>(0, source.get<u64>(0));
    else copyBytes(this, source, length);
  }

  equals(other: Bytes, length: u32): bool {
    return this.compare(other, length) == 0;
  }

  /** Negative, zero or positive, in dictionary order. */
  compare(other: Bytes, length: u32): i32 {
    for (let at: u32 = 0; at < length; at++) {
      const difference = <i32>this.get<u8>(at) - <i32>other.get<u8>(at);
      if (difference != 0) return difference;
    }
    return 0;
  }

  clear(length: u32): void {
    let at: u32 = 0;
    for (; at + 4 <= length; at += 4) this.set<u32>(at, 0);
    for (; at < length; at++) this.set<u8>(at, 0);
  }
}

function copyBytes(target: Bytes, source: Bytes, length: u32): void {
  let at: u32 = 0;
  for (; at + 8 <= length; at += 8) target.set<u64>(at, source.get<u64>(at));
  for (; at < length; at++) target.set<u8>(at, source.get<u8>(at));
}
