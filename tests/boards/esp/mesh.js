// The fake board as node 0, at the centre of a star of nodes that this process drives. Time is virtual.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { createNode } from "../../../dist/host/index.js";
import { mtuFor, seal, unseal } from "../../../dist/host/live/envelope.js";
import { BROADCAST } from "../../../dist/host/runtime/abi.js";
import { provisionedFlash } from "./project.js";

export const EVERYONE = "ffffffffffff";
export const addressOf = (id) => `0200000000${id.toString(16).padStart(2, "0")}`;

export class Mesh {
  nowUs = 0;
  /** What the board has done since it last booted. */
  log = [];
  sent = [];
  powerings = [];
  wakings = 0;
  /** The outcome for the send callback, or undefined to lose it. */
  complete = () => true;
  #boots = 0;

  constructor(t, project) {
    const { protocol, topology, options } = project.scenario;
    const capacity = Number(topology.split(":")[1]);
    Object.assign(this, { t, project, flash: provisionedFlash(t, project) });
    this.peers = Array.from({ length: capacity - 1 }, (_, at) => {
      const node = { protocol, id: at + 1, capacity, options, neighbours: [0], seed: at };
      return createNode({ ...node, links: "lossy", mtu: mtuFor(project.key) });
    });
  }

  /** Powers the board on, or cycles its power. */
  boot() {
    this.board?.kill();
    const board = spawn(this.project.firmware, [++this.#boots], { cwd: this.flash, stdio: ["pipe", "pipe", 2] });
    this.t.after(() => board.kill());
    const lines = createInterface({ input: board.stdout })[Symbol.asyncIterator]();
    Object.assign(this, { board, lines, bootedAtUs: this.nowUs, log: [], sent: [], powerings: [] });
    return this;
  }

  tell(line) {
    this.board.stdin.write(`${line}\n`);
  }

  hear(from, packet) {
    this.tell(`receive ${addressOf(from)}${packet.toString("hex")}`);
  }

  /** The origins whose values the application was told of. */
  get origins() {
    return new Set(this.log.flatMap((line) => /^app: origin (\d+)/.exec(line)?.[1] ?? []));
  }

  async run(spanUs) {
    for (const untilUs = this.nowUs + spanUs; this.nowUs < untilUs;) {
      const next = this.peers.reduce((first, peer) => (peer.nextDeadlineUs < first.nextDeadlineUs ? peer : first));
      await this.#runBoard(Math.min(untilUs, Math.max(this.nowUs + 500, next.nextDeadlineUs)));
      const frame = next.nextDeadlineUs <= this.nowUs && next.poll(this.nowUs);
      if (frame) this.hear(next.id, seal({ from: next.id, to: frame.to, frame: frame.bytes }, this.project.key));
    }
  }

  async #runBoard(untilUs) {
    this.tell(`run ${untilUs - this.bootedAtUs}`);
    const packets = [];
    for (;;) {
      const { value: line } = await this.lines.next();
      assert.ok(line, "the board has crashed");
      const [kind, ...words] = line.split(" ");
      if (kind === "log") this.log.push(words.join(" "));
      if (kind === "radio") this.powerings.push({ on: words[0] === "1", atUs: Number(words[1]) });
      if (kind === "send") packets.push(words);
      if (kind !== "at") continue;
      [this.nowUs, this.wakings] = [this.bootedAtUs + Number(words[0]), Number(words[1])];
      assert.ok(packets.length <= 1, "a send must wait for the callback of the last");
      return packets.forEach(([address, hex]) => this.#carry(address, Buffer.from(hex, "hex")));
    }
  }

  #carry(address, packet) {
    const { to, frame } = unseal(packet, this.project.key);
    this.sent.push({ address, to, atUs: this.nowUs });
    for (const peer of this.peers) {
      const isForIt = [EVERYONE, addressOf(peer.id)].includes(address) && [BROADCAST, peer.id].includes(to);
      if (isForIt && !peer.mayDoze) peer.receive(0, frame, this.nowUs);
    }
    const outcome = this.complete(address);
    if (outcome !== undefined) this.tell(`complete ${Number(outcome)}`);
  }
}
