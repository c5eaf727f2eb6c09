// Lines of standard input, as values to publish.
import { InputError } from "../errors.js";

/** Above the longest value in hex, with its tag. */
const MAX_LINE_BYTES = 4096;

export interface LineFormat {
  hex?: boolean;
  /** Each line starts with its tag and a space. */
  tagged?: boolean;
  /** The protocol takes one bit, written 0 or 1. */
  binary?: boolean;
}

/** Each line without its ending. Of one that is too long, only enough is kept for `parseLine` to refuse it. */
export async function* linesOf(input: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let line = Buffer.alloc(0);
  const extend = (part: Buffer): void => {
    line = Buffer.concat([line, part], Math.min(line.length + part.length, MAX_LINE_BYTES + 2));
  };
  for await (const chunk of input) {
    let start = 0;
    for (let end; (end = chunk.indexOf("\n", start)) >= 0; start = end + 1) {
      extend(chunk.subarray(start, end));
      yield line.at(-1) === 0x0d ? line.subarray(0, -1) : line;
      line = Buffer.alloc(0);
    }
    extend(chunk.subarray(start));
  }
  if (line.length > 0) yield line;
}

export function parseLine(line: Buffer, { hex, tagged, binary }: LineFormat): { value: Uint8Array; tag: number } {
  if (line.length > MAX_LINE_BYTES) throw new InputError(`longer than the limit of ${MAX_LINE_BYTES} bytes`);
  // In Latin-1 a character is a byte, so text goes out as it came in, less any byte-order mark.
  const whole = line.toString("latin1").replace(/^\xef\xbb\xbf/, "");
  const [, digits, text] = (tagged ? /^(\d+) (.*)$/s : /^()(.*)$/s).exec(whole) ?? [];
  if (text === undefined) throw new InputError("expected a tag, a space and a value");
  const tag = Number(digits);
  if (binary) {
    if (!/^0?[01]$/.test(text.trim())) throw new InputError("expected 0 or 1");
    return { value: Uint8Array.of(Number(text)), tag };
  }
  if (!hex) return { value: Buffer.from(text, "latin1"), tag };
  const pairs = text.replace(/^\s*0x|\s/g, "");
  if (!/^(?:[\da-f]{2})+$/i.test(pairs)) throw new InputError("expected pairs of hex digits");
  return { value: Buffer.from(pairs, "hex"), tag };
}
