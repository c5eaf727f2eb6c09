import { encodeConfig } from "../../dist/host/runtime/config.js";

const VERSION = 1;

/** The block that provision.h describes. */
export function provisionBlock({ config, key = Buffer.alloc(0), moduleBytes }) {
  const parts = [encodeConfig(config), key, moduleBytes];
  const header = Buffer.alloc(16);
  [VERSION, ...parts.map(({ length }) => length)].forEach((word, index) => header.writeUInt32LE(word, 4 * index));
  return Buffer.concat([header, ...parts]);
}
