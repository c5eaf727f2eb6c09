// hushmesh.json: what `hushmesh firmware` last wrote, so that it can tell its own files from the user's.
import { createHash } from "node:crypto";
import { z } from "zod";
import { InputError } from "../errors.js";
import { readBounded } from "../study/files.js";

export const MANIFEST = "hushmesh.json";
const MAX_BYTES = 2 ** 25;

const manifestSchema = z.object({
  schema: z.literal(1),
  keyDigest: z.string(),
  /** Each id's label. */
  nodes: z.record(z.string().regex(/^(0|[1-9]\d*)$/), z.string()),
  /** Each file's digest. An update removes files by these paths, so none may lead out of the project. */
  files: z.record(z.string().regex(/^(?:[\w-]+\/)*[\w.-]*\w$/), z.string()),
});

export type Manifest = z.output<typeof manifestSchema>;

/** Blind to line endings, which Git may change at a checkout. */
export const digestOf = (text: string): string =>
  createHash("sha256").update(text.replaceAll("\r\n", "\n")).digest("hex").slice(0, 32);

export const readText = (file: string): string => readBounded(file, MAX_BYTES).toString();

export function readManifest(file: string): Manifest {
  const text = readText(file);
  try {
    return manifestSchema.parse(JSON.parse(text));
  } catch {
    throw new InputError(`${file}: damaged, or not written by this version of "hushmesh firmware"`);
  }
}
