import {
  closeSync,
  existsSync,
  fstatSync,
  mkdirSync,
  openSync,
  readSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import path from "node:path";
import { getSystemErrorMap } from "node:util";
import { InputError } from "../errors.js";
import { SIZE, formatQuantity } from "../units.js";

type Piece = string | Uint8Array;

/** Turns a failure of the file system into an InputError that names the file. */
export function withFile<T>(file: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    const reason = getSystemErrorMap().get((error as NodeJS.ErrnoException).errno ?? 0)?.[1];
    throw reason === undefined ? error : new InputError(`${file}: ${reason}`);
  }
}

/** Reads a file or a pipe, and refuses one over `maxBytes` without reading the rest. */
export function readBounded(file: string, maxBytes: number): Buffer {
  return withFile(file, () => {
    const descriptor = openSync(file, "r");
    try {
      // A pipe has no size. Pages that are never written cost nothing, but a large buffer sets off a collection.
      const stats = fstatSync(descriptor);
      const size = stats.isFile() && stats.size > 0 ? stats.size : maxBytes;
      const bytes = Buffer.allocUnsafe(Math.min(size, maxBytes) + 1);
      let length = 0;
      for (let got = 1; got > 0 && length < bytes.length; length += got) {
        got = readSync(descriptor, bytes, length, bytes.length - length, null);
      }
      if (length > maxBytes)
        throw new InputError(`${file}: larger than the limit of ${formatQuantity(maxBytes, SIZE)}`);
      return bytes.subarray(0, length);
    } finally {
      closeSync(descriptor);
    }
  });
}

/**
 * Writes a file whole or not at all, making its folder if need be. Content that is too large to hold can come from a
 * function, piece by piece.
 */
export function writeWhole(file: string, content: Piece | ((append: (piece: Piece) => void) => void)): void {
  const draft = `${file}.${process.pid}.tmp`;
  withFile(file, () => {
    mkdirSync(path.dirname(file), { recursive: true });
    const descriptor = openSync(draft, "w");
    try {
      try {
        if (typeof content === "function") content((piece) => writeFileSync(descriptor, piece));
        else writeFileSync(descriptor, content);
      } finally {
        closeSync(descriptor);
      }
      renameSync(draft, file);
    } finally {
      rmSync(draft, { force: true });
    }
  });
}

/** Throws now what `writeWhole` would throw after a long run, and leaves nothing behind. */
export function checkWritable(file: string): void {
  withFile(file, () => {
    // Renaming a draft over a device or a pipe would replace it.
    if (file.endsWith(path.sep) || statSync(file, { throwIfNoEntry: false })?.isFile() === false) {
      throw new InputError(`${file}: expected a plain file`);
    }
    let folder = path.dirname(path.resolve(file));
    while (!existsSync(folder)) folder = path.dirname(folder);
    const probe = path.join(folder, `${path.basename(file)}.${process.pid}.tmp`);
    writeFileSync(probe, "");
    rmSync(probe);
  });
}
