import { readFileSync } from "node:fs";
import type { Protocol } from "./runtime/protocol.js";

/** The bytes of a protocol's module. On lossy links, one that assumes reliable links comes behind the link layer. */
export function readModule(protocol: Protocol, links: "lossless" | "lossy"): Uint8Array<ArrayBuffer> {
  const folder = links === "lossy" && protocol.assumes.reliableLinks ? "linked/" : "";
  return new Uint8Array(readFileSync(new URL(`../wasm/${folder}${protocol.id}.wasm`, import.meta.url)));
}
