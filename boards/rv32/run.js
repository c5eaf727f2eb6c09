// Runs the RV32 image under QEMU, and bridges its serial port to UDP, in the manner of `hushmesh node`.
import { once } from "node:events";
import { existsSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { Command, Option } from "commander";
import { collect, wholeNumber } from "../../dist/host/cli/scenario-flags.js";
import { nodeConfig } from "../../dist/host/create-node.js";
import { InputError } from "../../dist/host/errors.js";
import { mtuFor } from "../../dist/host/live/envelope.js";
import { linesOf, parseLine } from "../../dist/host/live/input.js";
import { toJsonLine } from "../../dist/host/live/json-line.js";
import { UdpRadio } from "../../dist/host/live/udp.js";
import { readModule } from "../../dist/host/module-files.js";
import { findProtocol } from "../../dist/host/runtime/registry.js";
import { scalar } from "../../dist/host/sim/scenario/fields.js";
import { readKey } from "../../dist/host/study/key-file.js";
import { EmulatedBoard } from "./emulated-board.js";

const BUSY = -11;
const BUSY_RETRY_MS = 20;

const note = (message) => console.error(`rv32: ${message}`);

const flags = new Command("node boards/rv32/run.js")
  .description("run an emulated board on loopback: publish lines of standard input, and print changes as JSON lines")
  .requiredOption("--id <number>", "this node's id, from 0", wholeNumber)
  .requiredOption("--capacity <count>", "one more than the highest id; for agreement, the number of nodes", wholeNumber)
  .addOption(new Option("--runtime <name>").choices(["wasm3", "wamr"]).default("wasm3"))
  .option("--protocol <id>", "see `hushmesh protocols`", "hush")
  .option("--port <number>", "the UDP port to listen on (default: a free one)", wholeNumber)
  .option("--peer <host:port>", "a node in earshot (repeatable)", collect)
  .option("--neighbours <ids>", "for protocols that do not discover them", (ids) => ids.split(",").map(wholeNumber))
  .option("--value-bytes <count>", "the size of a value (default: 8)", wholeNumber)
  .option("--option <name=value>", "one of the protocol's own (repeatable)", collect)
  .option("--key-file <file>", "the network key, as 64 hex digits")
  .option("--state <file>", "keep the board's flash here. Without it the node counts as restarted")
  .option("--hex", "input lines are hex digits, not text")
  .option("--tagged", "input lines start with a number and a space: an instance, or a deadline")
  .exitOverride(({ exitCode }) => process.exit(exitCode && 2))
  .parse()
  .opts();

function nodeOf(protocol) {
  const key = flags.keyFile === undefined ? undefined : readKey(flags.keyFile);
  const settings = (flags.option ?? []).map((setting) => setting.split("="));
  const options = Object.fromEntries(settings.map(([name, value = ""]) => [name, scalar(value)]));
  const config = nodeConfig(protocol, { ...flags, options, mtu: mtuFor(key), restarted: flags.state === undefined });
  return { config, key, moduleBytes: readModule(protocol, "lossy") };
}

async function publishLine(board, line, { binary }, { valueBytes }) {
  const { value, tag } = parseLine(line, { ...flags, binary });
  if (value.length > valueBytes) throw new InputError(`the value has more than ${valueBytes} bytes`);
  if (tag !== tag >>> 0) throw new InputError("the tag is not below 2^32");
  for (;;) {
    board.publish(Buffer.concat([value], valueBytes), tag);
    const [{ status, text }] = await once(board, "answer");
    if (status === 0) return;
    if (status !== BUSY) throw new InputError(text);
    await setTimeout(BUSY_RETRY_MS);
  }
}

async function run() {
  const image = fileURLToPath(new URL(`../build/rv32-${flags.runtime}/node.elf`, import.meta.url));
  if (!existsSync(image)) throw new InputError("there is no image yet. Run `make -C boards rv32`");
  const protocol = findProtocol(flags.protocol);
  const node = nodeOf(protocol);
  // A serial message holds 256 bytes, the letter and the tag included.
  if (node.config.valueBytes > 251) throw new InputError("--value-bytes: this board takes at most 251");
  let board;
  const radio = await UdpRadio.open("127.0.0.1", flags.port ?? 0, {
    onDatagram: (datagram) => board?.receive(datagram),
    onWarning: note,
  });
  for (const peer of flags.peer ?? []) await radio.addPeer(peer);

  board = new EmulatedBoard(image, node, flags.state);
  process.on("exit", () => board.switchOff());
  board.on("error", fail).on("packet", (packet) => radio.send(packet));
  board.on("change", (entry) => console.log(toJsonLine(entry)));
  const [{ ramBytes }] = await once(board, "status");
  board.once("status", ({ stackBytes, wrongTags }) => {
    note(`stopped. RAM: ${ramBytes} B, with ${stackBytes} B of stack used. Datagrams: ${wrongTags} with a wrong tag`);
    process.exit();
  });
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => board.askStatus());
  note(`${protocol.id} node ${flags.id} is listening on 127.0.0.1 port ${radio.port}`);

  let number = 0;
  for await (const line of linesOf(process.stdin)) {
    number++;
    if (line.length === 0) continue;
    await publishLine(board, line, protocol, node.config).catch((error) => {
      note(`standard input, line ${number}: ${error.message}. It was not published`);
      process.exitCode = 2;
    });
  }
}

function fail(error) {
  if (!(error instanceof InputError || error.syscall)) throw error;
  note(error.message);
  if (error.message.includes("arena")) note("try --runtime wamr, or `make -B -C boards rv32 RAM=96K`");
  process.exit(2);
}

await run().catch(fail);
