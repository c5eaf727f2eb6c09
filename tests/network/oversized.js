// Input past each limit, and the message that it gets. bench/readers.js times the same cases.
import { gzipSync } from "node:zlib";
import { K7_HEAD } from "./support.js";

const lines = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join("\n");
const laughs = lines(9, (level) => `a${level}: &a${level} [${Array(9).fill(level ? `*a${level - 1}` : "x")}]`);

export const OVERSIZED = {
  "file size": { file: () => Buffer.alloc(2 ** 25 + 1, "0 1\n"), message: /larger than the limit of 32 MiB/ },
  "gzip expansion": {
    file: () => Buffer.concat(Array(1024).fill(gzipSync(Buffer.alloc(2 ** 20, "0 1\n")))),
    message: /expands past the limit of 32 MiB/,
  },
  lines: { file: () => "0 1\n".repeat(500_001), message: /more lines than the limit of 500,000/ },
  "line length": { file: () => ",".repeat(2 ** 22), message: /:1: longer than the limit of 10,000/ },
  "label length": { file: () => `a ${"b".repeat(201)}`, message: /longer than the limit of 200/ },
  "nodes in a file": { file: () => lines(16_384, (n) => `${n} ${n + 1}`), message: /more nodes than the limit/ },
  "nodes in a trace": { file: () => K7_HEAD.replace("3", "9999999999"), message: /more nodes than the limit/ },
  "links by range": {
    file: () => lines(4000, (n) => `${n} ${n % 64} ${n >> 6}`),
    fields: { range: 1000 },
    message: /more links than the limit of 2,097,152/,
  },
  "generated nodes": { fields: { topology: "grid:99999x99999" }, message: /more nodes than the limit of 16,384/ },
  "generated links": { fields: { topology: "complete:2049" }, message: /more links than the limit/ },
  "scenario size": { scenario: () => "#".repeat(2 ** 20 + 1), message: /larger than the limit of 1 MiB/ },
  "flow nesting": { scenario: () => `a: ${"[".repeat(140_000)}`, message: /nested deeper than the limit of 32/ },
  "block nesting": { scenario: () => "- ".repeat(70_000), message: /nested deeper than the limit of 32/ },
  aliases: { scenario: () => `a: &a 1\nb: [${"*a,".repeat(101)}]`, message: /more aliases than the limit of 100/ },
  "alias expansion": { scenario: () => laughs, message: /alias count/ },
  tokens: { scenario: () => `a: 1\n\nb: [${"1,".repeat(500_000)}]`, message: /:3: more tokens than the limit/ },
};
