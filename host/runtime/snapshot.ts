// The snapshot format of docs/module-interface.md, which the C SDK shares.
import { crc32 } from "node:zlib";
import { InputError } from "../errors.js";
import { type NodeConfig, encodeConfig } from "./config.js";

const MAGIC = "HMSN";
const VERSION = 1;
const AT = { version: 4, moduleId: 8, configCrc: 12, timeUs: 16, length: 24, state: 28 } as const;
const CHECKSUM_BYTES = 4;

/** Whose state a snapshot holds. */
export interface SnapshotOwner {
  moduleId: number;
  config: NodeConfig;
  stateBytes: number;
}

export interface Snapshot {
  timeUs: number;
  state: Uint8Array;
}

const configCrc = (config: NodeConfig): number => crc32(encodeConfig({ ...config, seed: 0, restarted: false }));

export function encodeSnapshot(owner: SnapshotOwner, { timeUs, state }: Snapshot): Uint8Array {
  const bytes = Buffer.alloc(AT.state + state.length + CHECKSUM_BYTES);
  bytes.write(MAGIC);
  bytes.writeUInt32LE(VERSION, AT.version);
  bytes.writeUInt32LE(owner.moduleId, AT.moduleId);
  bytes.writeUInt32LE(configCrc(owner.config), AT.configCrc);
  bytes.writeBigUInt64LE(BigInt(timeUs), AT.timeUs);
  bytes.writeUInt32LE(state.length, AT.length);
  bytes.set(state, AT.state);
  bytes.writeUInt32LE(crc32(bytes.subarray(0, -CHECKSUM_BYTES)), bytes.length - CHECKSUM_BYTES);
  return bytes;
}

/** Throws an InputError for a snapshot that is torn, or is not `owner`'s. */
export function decodeSnapshot(owner: SnapshotOwner, snapshot: Uint8Array): Snapshot {
  const bytes = Buffer.from(snapshot.buffer, snapshot.byteOffset, snapshot.length);
  const expect = (condition: boolean, problem: string): void => {
    if (!condition) throw new InputError(`the snapshot ${problem}`);
  };
  expect(bytes.length >= AT.state + CHECKSUM_BYTES, "is torn: it is too short");
  expect(bytes.toString("latin1", 0, MAGIC.length) === MAGIC, "is not a hushmesh snapshot");
  const body = bytes.subarray(0, -CHECKSUM_BYTES);
  expect(crc32(body) === bytes.readUInt32LE(body.length), "is torn: its checksum is wrong");
  expect(bytes.readUInt32LE(AT.version) === VERSION, "is from a later version of hushmesh");
  expect(bytes.readUInt32LE(AT.moduleId) === owner.moduleId, "belongs to another protocol");
  expect(bytes.readUInt32LE(AT.configCrc) === configCrc(owner.config), "belongs to another node or configuration");
  const state = body.subarray(AT.state);
  expect(bytes.readUInt32LE(AT.length) === state.length && state.length === owner.stateBytes, "has the wrong size");
  return { timeUs: Number(bytes.readBigUInt64LE(AT.timeUs)), state };
}
