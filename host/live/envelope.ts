// The envelope of docs/module-interface.md, which the C SDK shares.
import { createHmac, timingSafeEqual } from "node:crypto";
import { ENVELOPE_BYTES, TAG_BYTES } from "../runtime/abi.js";

const VERSION = 1;
const AT = { from: 1, to: 3 } as const;

/** ESP-NOW's payload. Every host of a mesh keeps to it, so that a gateway and a board build the same frames. */
export const PAYLOAD_BYTES = 250;

export interface Envelope {
  from: number;
  /** A node's id, or BROADCAST. */
  to: number;
  frame: Uint8Array;
}

export const mtuFor = (key: Uint8Array | undefined): number => PAYLOAD_BYTES - ENVELOPE_BYTES - (key ? TAG_BYTES : 0);

const tagOf = (key: Uint8Array, body: Uint8Array): Buffer =>
  createHmac("sha256", key).update(body).digest().subarray(0, TAG_BYTES);

export function seal({ from, to, frame }: Envelope, key: Uint8Array | undefined): Buffer {
  const body = Buffer.alloc(ENVELOPE_BYTES + frame.length);
  body[0] = VERSION;
  body.writeUInt16LE(from, AT.from);
  body.writeUInt16LE(to, AT.to);
  body.set(frame, ENVELOPE_BYTES);
  return key ? Buffer.concat([body, tagOf(key, body)]) : body;
}

/** What a datagram holds, or why it must not reach the module. */
export function unseal(datagram: Buffer, key: Uint8Array | undefined): Envelope | "malformed" | "wrongTag" {
  const end = datagram.length - (key ? TAG_BYTES : 0);
  if (end <= ENVELOPE_BYTES || datagram.length > PAYLOAD_BYTES || datagram[0] !== VERSION) return "malformed";
  if (key && !timingSafeEqual(tagOf(key, datagram.subarray(0, end)), datagram.subarray(end))) return "wrongTag";
  const frame = datagram.subarray(ENVELOPE_BYTES, end);
  return { from: datagram.readUInt16LE(AT.from), to: datagram.readUInt16LE(AT.to), frame };
}
