import { InputError } from "../errors.js";
import { KEY_BYTES } from "../runtime/abi.js";
import { decodeText } from "../network/text.js";
import { readBounded } from "./files.js";

export function readKey(file: string): Uint8Array {
  const digits = decodeText(readBounded(file, 1024), file).trim();
  if (digits.length === 2 * KEY_BYTES && /^[\da-f]+$/i.test(digits)) return Buffer.from(digits, "hex");
  throw new InputError(
    `${file}: expected a key of ${2 * KEY_BYTES} hex digits, as from "openssl rand -hex ${KEY_BYTES}"`,
  );
}
