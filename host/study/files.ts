import { closeSync, mkdirSync, openSync, readSync, renameSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { getSystemErrorMap } from "node:util";
import { InputError } from "../errors.js";
import { SIZE, formatQuantity } from "../units.js";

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
      // Pages that are never written cost nothing.
      const bytes = Buffer.allocUnsafe(maxBytes + 1);
      let length = 0;
      for (let got = 1; got > 0 && length <= maxBytes; length += got) {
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

/** Writes a file whole or not at all, making its folder if need be. */
export function writeWhole(file: string, content: string | Uint8Array): void {
  const draft = `${file}.${process.pid}.tmp`;
  withFile(file, () => {
    mkdirSync(path.dirname(file), { recursive: true });
    try {
      writeFileSync(draft, content);
      renameSync(draft, file);
    } finally {
      rmSync(draft, { force: true });
    }
  });
}
