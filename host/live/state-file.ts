import { closeSync, fsyncSync, openSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import path from "node:path";
import { getSystemErrorMap } from "node:util";
import { InputError } from "../errors.js";

/** Above the state of any configuration that a 250 B frame allows. */
const MAX_BYTES = 2 ** 28;

/** The system's own words for a failed call. */
export const reasonOf = (error: unknown): string =>
  getSystemErrorMap().get((error as NodeJS.ErrnoException).errno ?? 0)?.[1] ?? (error as Error).message;

/** The file's snapshot, or undefined if there is no file. */
export function readState(file: string): Uint8Array | undefined {
  try {
    const stats = statSync(file, { throwIfNoEntry: false });
    if (stats && (!stats.isFile() || stats.size > MAX_BYTES)) throw new Error("not a hushmesh snapshot");
    return stats && readFileSync(file);
  } catch (error) {
    throw new InputError(`${file}: ${reasonOf(error)}`);
  }
}

/** Returns once the snapshot would survive a power cut. Until then the file holds the one before, whole. */
export function writeState(file: string, snapshot: Uint8Array): void {
  // One name, so that kills leave at most one draft behind.
  const draft = `${file}.draft`;
  try {
    rmSync(draft, { force: true });
    flushed(draft, "wx", (descriptor) => writeFileSync(descriptor, snapshot));
    renameSync(draft, file);
    // Windows cannot open a folder.
    if (process.platform !== "win32") flushed(path.dirname(file), "r");
  } catch (error) {
    throw new InputError(`${file}: cannot save the state: ${reasonOf(error)}`);
  }
}

function flushed(file: string, mode: string, write?: (descriptor: number) => void): void {
  const descriptor = openSync(file, mode, 0o600);
  try {
    write?.(descriptor);
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}
