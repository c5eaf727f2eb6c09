import { Config } from "../../assembly/core/config";
import { Io } from "../../assembly/core/io";
import { Bytes } from "../../assembly/core/memory";
import { Random, useRandom } from "../../assembly/core/random";

export const TAU_US: u64 = 1000;

export function zeroed<T>(size: u32): T {
  const block = heap.alloc(size);
  changetype<Bytes>(block).clear(size);
  return changetype<T>(block);
}

/** Node 0 of 40, with one-byte values. */
export function configOf(neighbours: u16[], mtu: u32 = 250): Config {
  const bytes = zeroed<Bytes>(256);
  const config = changetype<Config>(bytes);
  bytes.set<u8>(0, 1);
  bytes.set<u64>(offsetof<Config>(), TAU_US);
  config.capacity = 40;
  config.slots = config.neighbourCount = <u16>neighbours.length;
  config.valueBytes = 1;
  config.mtu = mtu;
  config.frameUs = 1;
  for (let slot = 0; slot < neighbours.length; slot++) config.neighbours[slot] = neighbours[slot];
  return config;
}

export function ioOf(bytes: u8[], peer: u16 = 0): Io {
  const io = zeroed<Io>(512);
  for (let index = 0; index < bytes.length; index++) io.append<u8>(bytes[index]);
  io.peer = peer;
  return io;
}

/** A frame of rumors whose values are 100 more than their origins. */
export function frameOf(type: u8, origins: u8[]): u8[] {
  const bytes: u8[] = [type];
  for (let index = 0; index < origins.length; index++) {
    bytes.push(origins[index]);
    bytes.push(0);
    bytes.push(100 + origins[index]);
  }
  return bytes;
}

/** A node that has submitted its value. */
export function started<P>(config: Config): P {
  useRandom(zeroed<Random>(4));
  const node = zeroed<P>(changetype<P>(0).stateSize(config));
  node.init(config, 0);
  node.submit(ioOf([100]));
  return node;
}

/** The frame that a poll gives: empty if none. */
export function polled<P>(node: P, timeUs: u64): u8[] {
  const io = ioOf([]);
  io.timeUs = timeUs;
  node.poll(io);
  const bytes: u8[] = [];
  for (let at: u32 = 0; at < io.length; at++) bytes.push(io.data.get<u8>(at));
  return bytes;
}
