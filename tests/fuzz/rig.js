// One node in poisoned memory, with the promises of docs/module-interface.md checked around every call.
import { crc32 } from "node:zlib";
import { BROADCAST, CHANGED, COUNTERS, IO } from "../../dist/host/runtime/abi.js";
import { Instance } from "../../dist/host/runtime/instance.js";

const PAGE_BYTES = 65_536;
const GUARD_BYTES = 4096;
/** A configuration that needs more is sized, but not started. */
const MAX_BLOCK_BYTES = 2 ** 19;
const CONFIG_AT = { capacity: 4, valueBytes: 10, mtu: 12, end: 128 };
/** Far more frames than any node has to send at one instant. */
const MAX_BURST = 200_000;
const NO_DATA = new Uint8Array();

export class Finding extends Error {
  constructor(check, detail) {
    super(`${check}: ${detail}`);
    this.check = check;
  }
}

/**
 * A call is { name, timeUs, peer, tag, data }, and a script is a list of them that starts with `init`. Besides the
 * exports there are `save`, which keeps the state for the next `resume`, and `drain`, which polls until nothing is due.
 */
export class Rig {
  constructor(moduleBytes) {
    this.module = new WebAssembly.Module(moduleBytes);
    this.onePage = new Instance(this.module);
  }

  /**
   * Returns whether the node started. `poison` fills all memory but the node's own. A `shift` moves the node's blocks, and
   * also poisons the io block before each call. With `traces`, `finish` gives a checksum of all that the node said.
   */
  start(init, { poison, shift = 0, traces = false }) {
    Object.assign(this, { poison, shift, traces, checksum: 0, saved: undefined, script: [init] });
    const config = Buffer.concat([init.data], Math.max(init.data.length, CONFIG_AT.end));
    this.capacity = config.readUInt16LE(CONFIG_AT.capacity);
    this.mtu = config.readUInt32LE(CONFIG_AT.mtu);

    this.layOut(0, config.length);
    this.load(init);
    const stateBytes = this.instance.calls.state_size(0, this.io);
    if (!this.instance.holds(this.io, init.data)) throw new Finding("input changed", "state_size changed its input");
    this.finish();
    if (stateBytes < 0 || stateBytes > MAX_BLOCK_BYTES || this.mtu > MAX_BLOCK_BYTES) return false;

    const valueRoom = config.readUInt16LE(CONFIG_AT.valueBytes) + Math.ceil(this.capacity / 8);
    this.layOut(stateBytes, Math.max(this.mtu, init.data.length, valueRoom));
    this.load({ ...init, tag: stateBytes });
    if (this.instance.calls.init(this.state, this.io) < 0) throw new Finding("status", "init refused what was sized");
    return true;
  }

  /** Returns the call's status. */
  apply(call) {
    this.script.push(call);
    const status = this.dispatch(call);
    if (status > 0 && status & CHANGED) this.drainChanges();
    if (this.traces) this.checksum = crc32(`${status} ${this.deadlineUs}`, this.checksum);
    return status;
  }

  get deadlineUs() {
    this.instance.calls.next_deadline(this.state, this.io);
    return this.instance.timeOf(this.io);
  }

  finish() {
    const { memory, state, stateBytes, io } = this;
    if (stateBytes > 0) this.readAll();
    const outside = [
      [0, state],
      [state + stateBytes, io],
      [io + IO.data + this.ioBytes, memory.length],
    ];
    for (const [from, to] of outside) {
      // A run of bytes that equals itself shifted by one is all one byte.
      if (memory[from] === this.poison && memory.compare(memory, from, to - 1, from + 1, to) === 0) continue;
      const at = from + memory.subarray(from, to).findIndex((byte) => byte !== this.poison);
      const place =
        at < io - GUARD_BYTES / 2 ? `${at - state} of ${stateBytes} B of state` : `${at - io} of the io block`;
      throw new Finding("stray write", `at offset ${place}`);
    }
    return this.checksum;
  }

  dispatch(call) {
    const { memory, state, io } = this;
    switch (call.name) {
      case "receive":
        return this.receive(call);
      case "poll":
        return this.poll(call);
      case "drain":
        return this.drain(call);
      case "save":
        this.saved = Buffer.from(memory.subarray(state, state + this.stateBytes));
        return 0;
      case "resume":
        if (this.saved) memory.set(this.saved, state);
    }
    this.load(call);
    return this.instance.calls[call.name](state, io);
  }

  receive(call) {
    const { instance, memory, before, state, stateBytes, io } = this;
    this.load(call);
    memory.copy(before, 0, state, state + stateBytes);
    const status = instance.calls.receive(state, io);
    if (!instance.holds(io, call.data ?? NO_DATA)) throw new Finding("input changed", "receive changed its frame");
    if (status >= 0) return status;
    if (instance.words[state >> 2] !== before.readUInt32LE(0) + 1) throw new Finding("rejection", "it was not counted");
    if (memory.compare(before, 4, stateBytes, state + 4, state + stateBytes) !== 0) {
      const at = before.findIndex((byte, offset) => offset >= 4 && byte !== memory[state + offset]);
      throw new Finding("rejection", `a frame refused with ${status} changed the state at offset ${at}`);
    }
    return status;
  }

  poll(call) {
    const { instance, io } = this;
    this.load(call);
    const status = instance.calls.poll(this.state, io);
    const length = instance.lengthOf(io) >>> 0;
    const peer = instance.peerOf(io);
    if (status < 0) throw new Finding("status", `poll failed with ${status}`);
    if (length > this.mtu) throw new Finding("over the MTU", `a frame of ${length} B, with an MTU of ${this.mtu} B`);
    if (length > 0 && peer !== BROADCAST && peer >= this.capacity) throw new Finding("destination", `node ${peer}`);
    if (length === 0 && this.deadlineUs <= call.timeUs)
      throw new Finding("hang", "an empty poll left the deadline due");
    if (length > 0) this.trace();
    return status;
  }

  drain(call) {
    for (let frames = 0; this.deadlineUs <= call.timeUs; frames++) {
      if (frames === MAX_BURST) throw new Finding("hang", "the node sends without end at one instant");
      this.poll(call);
    }
    return CHANGED;
  }

  drainChanges() {
    for (let changes = 0; this.instance.calls.next_change(this.state, this.io) >= 0; changes++) {
      if (changes > MAX_BURST) throw new Finding("hang", "next_change never runs out");
      this.trace();
    }
  }

  readAll() {
    const { instance, state, io, capacity } = this;
    for (const origin of [0, 1, 2, capacity - 1, capacity, BROADCAST]) {
      instance.setPeer(io, origin);
      if (instance.calls.read(state, io) >= 0) this.trace();
    }
    const counts = COUNTERS.map((name) => instance.counter(state, io, name));
    if (this.traces) this.checksum = crc32(counts.join(), this.checksum);
  }

  trace() {
    const { instance, io } = this;
    if (this.traces) this.checksum = crc32(instance.dataOf(io), (this.checksum ^ instance.peerOf(io)) >>> 0);
  }

  load({ timeUs, peer = 0, tag = 0, data = NO_DATA }) {
    const { instance, io } = this;
    if (this.shift > 0) this.memory.fill(this.poison, io + IO.data, io + IO.data + this.ioBytes);
    instance.setTime(io, timeUs);
    instance.setPeer(io, peer);
    instance.setTag(io, tag);
    instance.setData(io, data);
  }

  /** Memory is kept as small as it can be, so that a wild access traps and a near one is cheap to find. */
  layOut(stateBytes, ioBytes) {
    this.state = GUARD_BYTES + 8 * this.shift;
    this.io = this.state + GUARD_BYTES + 8 * Math.ceil(stateBytes / 8);
    const end = this.io + IO.data + ioBytes + GUARD_BYTES;
    this.instance = end <= PAGE_BYTES ? this.onePage : new Instance(this.module);
    if (end > PAGE_BYTES) this.instance.allocate(end);
    this.memory = Buffer.from(this.instance.bytes.buffer).fill(this.poison);
    Object.assign(this, { stateBytes, ioBytes, before: Buffer.allocUnsafe(stateBytes) });
  }
}
