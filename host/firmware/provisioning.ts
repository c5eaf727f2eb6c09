// Each node's input to ESP-IDF's nvs_partition_gen.py. boards/esp-idf/component/src/storage.c reads the result.
import { createHmac } from "node:crypto";
import { hexOf } from "../hex.js";
import type { Firmware } from "./firmware.js";
import type { Files } from "./sources.js";

const VERSION = 1;
const LABEL_BYTES = 64;

export const SECRETS = "secrets";
export const provisioningFile = (id: number): string => `${SECRETS}/node-${id}.csv`;

/** Cut between characters, and with none that a terminal would obey, since the node logs it. */
function labelBytes(label: string): Buffer {
  const bytes = Buffer.alloc(LABEL_BYTES);
  return bytes.subarray(0, bytes.write(label.replace(/\p{Cc}/gu, "?")));
}

/**
 * Each node's id. The simulator numbers nodes by their order, which a new node can upset. Here a node keeps the id that
 * its board has, unless that no longer fits the capacity, and the others take the lowest that are free.
 */
export function assignIds({ configs, topology }: Firmware, labelsById: Record<string, string>): number[] {
  const fitting = Object.entries(labelsById).filter(([id]) => Number(id) < configs[0].capacity);
  const idsByLabel = new Map(fitting.map(([id, label]) => [label, Number(id)]));
  const kept = topology.labels.map((label) => idsByLabel.get(label));
  const taken = new Set(kept);
  let free = 0;
  return kept.map((id) => {
    while (id === undefined && taken.has(free)) free++;
    return id ?? free++;
  });
}

export function provisioningFiles({ configs, topology }: Firmware, ids: number[], key: Uint8Array): Files {
  // It stays the same as long as the key does, and outsiders cannot foresee the common coins.
  const sharedSeed = createHmac("sha256", key).update("shared seed").digest().readUInt32LE();
  const blob = (name: string, bytes: Uint8Array): string[] =>
    bytes.length > 0 ? [`${name},data,hex2bin,${hexOf(bytes)}`] : [];
  const files = ids.map((id, node) => {
    const neighbours = configs[node].neighbours.map((other) => ids[other]).sort((a, b) => a - b);
    const rows = [
      "key,type,encoding,value",
      "hushmesh,namespace,,",
      `version,data,u8,${VERSION}`,
      `id,data,u16,${id}`,
      `shared_seed,data,u32,${sharedSeed}`,
      ...blob("key", key),
      ...blob("label", labelBytes(topology.labels[node])),
      ...blob("neighbours", Uint8Array.from(neighbours.flatMap((other) => [other & 0xff, other >> 8]))),
    ];
    return [provisioningFile(id), `${rows.join("\n")}\n`];
  });
  return Object.fromEntries(files) as Files;
}
