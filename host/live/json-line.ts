import { isUtf8 } from "node:buffer";
import type { Entry } from "../runtime/instance.js";

/** An entry as one line of JSON. It has `text` if the value, less its padding, is printable UTF-8. */
export function toJsonLine({ origin, value, tag }: Entry): string {
  const bytes = Buffer.from(value);
  const unpadded = bytes.subarray(0, bytes.findLastIndex((byte) => byte !== 0) + 1);
  const isText = unpadded.length > 0 && isUtf8(unpadded) && !/[^\P{Cc}\t]/u.test(unpadded.toString());
  return JSON.stringify({ origin, hex: bytes.toString("hex"), tag, text: isText ? unpadded.toString() : undefined });
}
