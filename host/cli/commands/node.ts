import { setImmediate, setTimeout } from "node:timers/promises";
import { type Command, InvalidArgumentError, Option } from "commander";
import { InputError } from "../../errors.js";
import { type LineFormat, linesOf, parseLine } from "../../live/input.js";
import { toJsonLine } from "../../live/json-line.js";
import { LiveNode, type LiveNodeOptions } from "../../live/live-node.js";
import { MqttBridge, checkBroker } from "../../live/mqtt-bridge.js";
import { ModuleError } from "../../runtime/abi.js";
import type { Entry } from "../../runtime/instance.js";
import type { OptionValues } from "../../runtime/options.js";
import { findProtocol } from "../../runtime/registry.js";
import { scalar } from "../../sim/scenario/fields.js";
import { readKey } from "../../study/key-file.js";
import { type Dimension, SHARE, TIME, parseQuantity } from "../../units.js";
import { EXIT, printable } from "../output.js";
import { collect, wholeNumber } from "../scenario-flags.js";

const BUSY_RETRY_MS = 20;

type Passed = "id" | "capacity" | "port" | "neighbours" | "slots" | "valueBytes" | "faultBound" | "sharedSeed" | "loss";

interface Flags extends Pick<LiveNodeOptions, Passed>, Pick<LineFormat, "hex" | "tagged"> {
  protocol: string;
  bind: string;
  peer?: string[];
  option?: string[];
  frameTime?: number;
  keyFile?: string;
  state?: string;
  new?: boolean;
  restarted?: boolean;
  mqtt?: string;
  mqttTopic: string;
}

const amountOf = (dimension: Dimension) => (text: string) => {
  const amount = parseQuantity(text, dimension);
  if (amount === undefined) throw new InvalidArgumentError(`Expected a quantity such as ${dimension.example}.`);
  return amount;
};

const idList = (text: string): number[] => (text.match(/[^,\s]+/g) ?? []).map(wholeNumber);

export function addNode(program: Command): void {
  program
    .command("node")
    .description("run a live node over UDP: publish lines of standard input, and print changes as JSON lines")
    .requiredOption("--id <number>", "this node's id, from 0", wholeNumber)
    .requiredOption(
      "--capacity <count>",
      "one more than the highest id; for agreement, the number of nodes",
      wholeNumber,
    )
    .option("--port <number>", "the UDP port to listen on (default: a free one)", wholeNumber)
    .option("--bind <address>", "the address to listen on", "127.0.0.1")
    .option("--peer <host:port>", "a node in earshot: every frame goes to every peer (repeatable)", collect)
    .option("--protocol <id>", "see `hushmesh protocols`", "hush")
    .option("--neighbours <ids>", "such as 1,2, for protocols that do not discover them", idList)
    .option("--slots <count>", "room in the neighbour table (default: 16, or the neighbours given)", wholeNumber)
    .option("--value-bytes <count>", "the size of a value (default: 8)", wholeNumber)
    .option("--option <name=value>", "one of the protocol's own, such as beacon=10min (repeatable)", collect)
    .option("--fault-bound <count>", "crashes to tolerate, for protocols that need to know", wholeNumber)
    .option("--shared-seed <number>", "the same on every node: common coins and overlays (default: 0)", wholeNumber)
    .option("--frame-time <time>", "how often a frame may leave; timing follows (default: 2536us)", amountOf(TIME))
    .option("--key-file <file>", "the network key, as 64 hex digits")
    .option("--state <file>", "keep the node's state here, across restarts")
    .addOption(
      new Option("--new", "vouch that this node never ran, so that it votes without --state").conflicts("restarted"),
    )
    .option("--restarted", "this node ran before and its state file is lost, so it must not vote again")
    .option("--hex", "input lines are hex digits, not text")
    .option("--tagged", "input lines start with a number and a space: an instance, or a deadline")
    .option("--loss <share>", "drop this share of arriving frames, for testing", amountOf(SHARE))
    .option("--mqtt <url>", "mirror every value to this broker, as retained messages")
    .option("--mqtt-topic <topic>", "origin 7 is published as TOPIC/7", "hushmesh")
    .action(runNode);
}

async function runNode(flags: Flags): Promise<void> {
  const { family, binary } = findProtocol(flags.protocol);
  const broker = flags.mqtt === undefined ? undefined : { url: flags.mqtt, topic: flags.mqttTopic };
  if (broker) checkBroker(broker);
  const node = new LiveNode(optionsOf(flags));
  // A reader that lags may miss a value that was replaced, but never a decision.
  node.on("change", printer(family === "agreement" ? "tag" : "origin"));
  node.on("warning", note);
  const stopped = new Promise<Error | undefined>((resolve) => {
    node.on("error", resolve);
    for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => resolve(undefined));
  });

  await node.start();
  note(`${flags.protocol} node ${flags.id} is listening on ${flags.bind} port ${node.port}`);
  if (flags.keyFile === undefined && !/^(127\.|::1$)/.test(flags.bind)) {
    note("without --key-file, anyone who can reach this port can publish as any node");
  }
  const bridge = broker && (await MqttBridge.open(node, flags.id, broker));
  // The end of the input is not the end of the node: others still need it to relay.
  const publishing = publishLines(node, { hex: flags.hex, tagged: flags.tagged, binary });
  const failure = await Promise.race([
    stopped,
    publishing.then(
      () => stopped,
      (error: Error) => error,
    ),
  ]);
  process.stdin.destroy();
  await Promise.all([bridge?.close(), node.close()]);
  if (failure) throw failure;
  note(`stopped. Datagrams: ${JSON.stringify(node.counts)}`);
}

function note(message: string): void {
  process.stderr.write(`hushmesh: ${printable(message)}\n`);
}

function optionsOf(flags: Flags): LiveNodeOptions {
  const { id, capacity, protocol, port, bind, neighbours, slots, valueBytes, faultBound, sharedSeed, loss } = flags;
  const options: OptionValues = Object.fromEntries(
    (flags.option ?? []).map((setting) => {
      const [, name, value] = /^([^=]+)=(.*)$/.exec(setting) ?? [];
      if (name === undefined) throw new InputError(`--option: expected name=value, not "${setting}"`);
      return [name, scalar(value)];
    }),
  );
  return {
    ...{ id, capacity, protocol, port, bind, neighbours, slots, valueBytes, faultBound, sharedSeed, loss, options },
    peers: flags.peer,
    frameUs: flags.frameTime,
    key: flags.keyFile === undefined ? undefined : readKey(flags.keyFile),
    stateFile: flags.state,
    restarted: flags.new ? false : flags.restarted,
  };
}

/** Prints changes. While the reader lags it holds only the latest for each `key`, so that memory stays bounded. */
function printer(key: "origin" | "tag"): (entry: Entry) => void {
  const held = new Map<number, Entry>();
  const flush = (): void => {
    for (const entry of held.values()) {
      if (process.stdout.writableNeedDrain) return;
      held.delete(entry[key]);
      process.stdout.write(`${toJsonLine(entry)}\n`);
    }
  };
  process.stdout.on("drain", flush);
  return (entry) => {
    held.set(entry[key], entry);
    flush();
  };
}

/** A bad line is reported and skipped, and makes the exit status 2. */
async function publishLines(node: LiveNode, format: LineFormat): Promise<void> {
  let number = 0;
  for await (const line of linesOf(process.stdin)) {
    number++;
    if (line.length === 0) continue;
    try {
      const { value, tag } = parseLine(line, format);
      while (!tryPublish(node, value, tag)) await setTimeout(BUSY_RETRY_MS);
    } catch (error) {
      if (!(error instanceof InputError || error instanceof ModuleError)) throw error;
      note(`standard input, line ${number}: ${error.message}. It was not published`);
      process.exitCode = EXIT.badInput;
    }
    // Endless input must leave room for frames and signals.
    await setImmediate();
  }
}

function tryPublish(node: LiveNode, value: Uint8Array, tag: number): boolean {
  try {
    node.publish(value, tag);
    return true;
  } catch (error) {
    if (error instanceof ModuleError && error.code === "Busy") return false;
    throw error;
  }
}
