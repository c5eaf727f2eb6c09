// The image under QEMU, seen from the other end of its serial port. main.c lists the messages.
import { spawn } from "node:child_process";
import { EventEmitter } from "node:events";
import { closeSync, fstatSync, ftruncateSync, mkdtempSync, openSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { InputError } from "../../dist/host/errors.js";
import { provisionBlock } from "./provision.js";
import { MACHINE } from "./qemu.js";

/** QEMU insists on this size. The file is sparse. */
const FLASH_BYTES = 32 * 2 ** 20;
const PROVISION_ADDRESS = "0x80100000";

const ESCAPED = { "\xc0": "\xdb\xdc", "\xdb": "\xdb\xdd" };
const escape = (bytes) => `${bytes.toString("latin1").replace(/[\xc0\xdb]/g, (byte) => ESCAPED[byte])}\xc0`;
const unescape = (text) => Buffer.from(text.replaceAll("\xdb\xdc", "\xc0").replaceAll("\xdb\xdd", "\xdb"), "latin1");

/** A descriptor of a file that has no name, so that the key is left nowhere. */
function nameless(bytes) {
  const folder = mkdtempSync(path.join(tmpdir(), "hushmesh-"));
  try {
    writeFileSync(path.join(folder, "block"), bytes);
    return openSync(path.join(folder, "block"));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function flashArguments(file) {
  if (file === undefined) return [];
  const descriptor = openSync(file, "a", 0o600);
  const { size } = fstatSync(descriptor);
  if (size === 0) ftruncateSync(descriptor, FLASH_BYTES);
  closeSync(descriptor);
  if (size !== 0 && size !== FLASH_BYTES) throw new InputError(`${file}: not a flash image of this board`);
  return ["-drive", `if=pflash,unit=1,format=raw,file=${path.resolve(file).replaceAll(",", ",,")}`];
}

/** Emits "packet", "change", "answer" (to a publish), "status" (at start, and when asked) and "error". */
export class EmulatedBoard extends EventEmitter {
  #emulator;

  /** `node` is what provisionBlock takes. */
  constructor(image, node, flashFile) {
    super();
    const command = [
      // The emulator must not outlive this process, however that ends.
      ...(process.platform === "linux" ? ["setpriv", "--pdeathsig", "KILL"] : []),
      ...["qemu-system-riscv32", ...MACHINE, "-serial", "stdio", ...flashArguments(flashFile)],
      ...["-device", `loader,file=${image.replaceAll(",", ",,")},cpu-num=0`],
      ...["-device", `loader,file=/dev/fd/3,addr=${PROVISION_ADDRESS},force-raw=on`],
    ];
    const block = nameless(provisionBlock(node));
    this.#emulator = spawn(command[0], command.slice(1), { stdio: ["pipe", "pipe", "inherit", block], detached: true });
    closeSync(block);

    let partial = "";
    this.#emulator.stdout.setEncoding("latin1").on("data", (chunk) => {
      const messages = (partial + chunk).split("\xc0");
      partial = messages.pop();
      for (const message of messages) this.#take(message[0], unescape(message.slice(1)));
    });
    this.#emulator.stdin.on("error", () => {});
    this.#emulator.on("error", (error) => this.emit("error", error));
    this.#emulator.on("close", (status) =>
      this.emit("error", new InputError(`the board stopped with status ${status}`)),
    );
  }

  /** Like a radio, the board loses what it is too far behind to take. */
  receive(packet) {
    if (!this.#emulator.stdin.writableNeedDrain) this.#send("P", packet);
  }

  publish(value, tag) {
    const head = Buffer.alloc(4);
    head.writeUInt32LE(tag);
    this.#send("V", head, value);
  }

  askStatus() {
    this.#send("?");
  }

  switchOff() {
    this.#emulator.removeAllListeners("close").kill("SIGKILL");
  }

  #send(kind, ...parts) {
    this.#emulator.stdin.write(escape(Buffer.concat([Buffer.from(kind), ...parts])), "latin1");
  }

  #take(kind, body) {
    if (kind === "P") this.emit("packet", body);
    if (kind === "E") this.emit("error", new InputError(body.toString()));
    if (kind === "A") this.emit("answer", { status: body.readInt32LE(0), text: body.toString("utf8", 4) });
    if (kind === "C")
      this.emit("change", { origin: body.readUInt16LE(0), tag: body.readUInt32LE(2), value: body.subarray(6) });
    if (kind !== "S") return;
    const [boot, ramBytes, stackBytes, wrongTags] = [0, 4, 8, 12].map((at) => body.readUInt32LE(at));
    this.emit("status", { boot, ramBytes, stackBytes, wrongTags });
  }
}
