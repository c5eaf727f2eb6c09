import { readFileSync } from "node:fs";
import { type Protocol, moduleName } from "./runtime/protocol.js";

export function readModule(protocol: Protocol, links: "lossless" | "lossy"): Uint8Array<ArrayBuffer> {
  return new Uint8Array(readFileSync(new URL(`../wasm/${moduleName(protocol, links)}.wasm`, import.meta.url)));
}
