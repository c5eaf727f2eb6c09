import { gunzipSync } from "node:zlib";
import { InputError } from "../errors.js";
import { SIZE, formatQuantity } from "../units.js";

/** Stands in the text for bytes that were not UTF-8. A comment may hold it; a label or a value may not. */
export const UNREADABLE = "\uFFFD";
export const NOT_UTF8 = "is not in UTF-8, and its code page cannot be told. Save the file as UTF-8";

const startsWith = (bytes: Uint8Array, ...prefix: number[]): boolean => prefix.every((byte, at) => bytes[at] === byte);

/** What a gzip file holds, or any other file as it is. It stops inflating at `maxBytes`. */
export function inflate(bytes: Uint8Array, file: string, maxBytes: number): Uint8Array {
  if (!startsWith(bytes, 0x1f, 0x8b)) return bytes;
  try {
    return gunzipSync(bytes, { maxOutputLength: maxBytes, chunkSize: 2 ** 20 });
  } catch (error) {
    const problem =
      error instanceof RangeError
        ? `expands past the limit of ${formatQuantity(maxBytes, SIZE)}`
        : `a damaged gzip file (${(error as Error).message})`;
    throw new InputError(`${file}: ${problem}`);
  }
}

/** The text of a file in UTF-8 or UTF-16, with no byte-order mark. */
export function decodeText(bytes: Uint8Array, file: string): string {
  if (startsWith(bytes, 0x50, 0x4b, 3, 4) || startsWith(bytes, 0xd0, 0xcf, 0x11, 0xe0)) {
    throw new InputError(
      `${file}: a workbook or a zip archive, not text. Save the sheet as CSV, or unpack the archive`,
    );
  }
  const text = new TextDecoder(encodingOf(bytes)).decode(bytes);
  if (text.includes("\0")) throw new InputError(`${file}: not text in UTF-8 or UTF-16`);
  // Old DOS tools end a file with Ctrl-Z.
  return text.endsWith("\x1a") ? text.slice(0, -1) : text;
}

/** Without a mark, UTF-16 shows by the zero half of its first character. */
function encodingOf(bytes: Uint8Array): string {
  if (startsWith(bytes, 0xff, 0xfe) || (bytes[0] > 0 && bytes[1] === 0)) return "utf-16le";
  if (startsWith(bytes, 0xfe, 0xff) || (bytes[0] === 0 && bytes[1] > 0)) return "utf-16be";
  return "utf-8";
}
