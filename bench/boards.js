// Flash, RAM and instructions on the emulated RV32 image. It needs the tools of boards/install-tools.sh.
//   node bench/boards.js           the figures of docs/boards.md
//   node bench/boards.js --write   measures every module, and rewrites host/network/measured-table.ts
//   node bench/boards.js --quick   prints that table as it stands, and needs no tools
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { table } from "../dist/host/cli/output.js";
import { configuredBytes, instructions, isMeasured, ramBytes } from "../dist/host/network/measured.js";
import { KEY, boardModule, imageSize, meter, sampleLives } from "../tests/boards/support/cost.js";
import { sizeOf, startOnly, worstCase } from "../tests/boards/support/cost.js";
import { RUNTIMES } from "../tests/boards/support/programs.js";
import { MODULES, moduleNamed, scenarioFor } from "../tests/boards/support/record.js";
import { scriptOf } from "../tests/boards/support/script.js";

const TABLE_FILE = fileURLToPath(new URL("../host/network/measured-table.ts", import.meta.url));
const nodesFor = ({ protocol }) => (protocol.assumes.topology === "complete" ? 16 : 100);
const byRuntime = (figure) => Object.fromEntries(RUNTIMES.map((runtime) => [runtime, figure(runtime)]));
const print = (rows) => console.log(`${table(rows.map((row) => row.map((cell) => cell.toLocaleString("en"))))}\n`);

/** The least-squares line through [x, y] points as [y at 0, slope], with neither below 0. It keeps the points' total. */
function fit(points) {
  const mean = (term) => points.reduce((sum, point) => sum + term(point), 0) / points.length;
  const [meanX, meanY] = [mean(([x]) => x), mean(([, y]) => y)];
  const slope = mean(([x, y]) => (x - meanX) * (y - meanY)) / mean(([x]) => (x - meanX) ** 2);
  const bounded = slope > 0 ? Math.min(slope, meanY / meanX) : 0;
  return [Math.round(meanY - bounded * meanX) || 0, Math.round(bounded)];
}

/** Polls that give no frame are charged to those that do. */
function frameCosts(actions) {
  const polls = actions.filter(({ name }) => name === "poll");
  const sends = polls.filter(({ frameBytes }) => frameBytes > 0);
  const idle = polls.reduce((sum, poll) => sum + (poll.frameBytes > 0 ? 0 : poll.instructions), 0);
  const receives = actions.filter(({ name }) => name === "receive");
  return [
    ...fit(sends.map((send) => [send.rumors, send.instructions + idle / sends.length])),
    ...fit(receives.map((receive) => [receive.rumors, receive.instructions])),
  ];
}

function measure(module) {
  const starts = [8, 60].map((nodes) => startOnly({ ...scenarioFor(module, nodes), valueBytes: 32 }));
  const lives = [...sampleLives(module, nodesFor(module), 2), ...starts];
  const scripts = lives.map((life) => scriptOf(module.bytes, life));
  const row = byRuntime((runtime) => {
    const runs = meter(runtime, scripts);
    const fixedBytes = runs.map((run, index) => run.arenaBytes - configuredBytes(sizeOf(lives[index])));
    return [Math.max(...fixedBytes), ...frameCosts(runs.flatMap((run) => run.actions))];
  });
  return { sizeBytes: module.bytes.length, ...row };
}

function measureTag() {
  const module = moduleNamed("hush");
  const [life] = sampleLives(module, 100, 1);
  const [open, keyed] = meter("wasm3", [scriptOf(module.bytes, life), scriptOf(module.bytes, life, { key: KEY })]);
  const added = open.actions.map((plain, at) => [
    plain.frameBytes,
    keyed.actions[at].instructions - plain.instructions,
  ]);
  const [perFrame, perByte] = fit(added.filter(([frameBytes]) => frameBytes > 0));
  return { perFrame, perByte };
}

async function writeTable() {
  const rows = MODULES.map((module) => `"${module.name}": ${JSON.stringify(measure(module))}`);
  const source = `// Written by \`node bench/boards.js --write\`.
    import type { MeasuredModule } from "./measured.js";

    export const IMAGES = ${JSON.stringify(byRuntime((runtime) => ({ staticBytes: imageSize(runtime).staticBytes })))};
    export const TAG = ${JSON.stringify(measureTag())};

    export const MODULES: Record<string, MeasuredModule> = {${rows.join(",")}};`;
  const { format, resolveConfig } = await import("prettier");
  writeFileSync(TABLE_FILE, await format(source, { ...(await resolveConfig(TABLE_FILE)), parser: "typescript" }));
}

function printTable() {
  const rowOf = (module) => {
    const [ours, nodes] = [boardModule(module), nodesFor(module)];
    const size = sizeOf(startOnly(scenarioFor(module, nodes)));
    const cells = RUNTIMES.flatMap((runtime) => {
      const { perFrame, perRumor } = instructions(ours, runtime).receive;
      return [ramBytes(ours, runtime, size), perFrame, perRumor];
    });
    return [isMeasured(ours) ? module.name : `${module.name} (estimate)`, nodes, ours.sizeBytes, ...cells];
  };
  console.log("Bytes, and mean instructions to receive without a key.\n");
  const header = RUNTIMES.flatMap((runtime) => [`${runtime} RAM`, "a frame", "a rumor"]);
  const onRadios = MODULES.filter(({ protocol, links }) => links === "lossy" || !protocol.assumes.reliableLinks);
  print([["", "nodes", "module", ...header], ...onRadios.map(rowOf)]);
}

function printWorstCases() {
  const rows = ["hush", "linked/mo"].map(moduleNamed).flatMap((module) => {
    const lives = sampleLives(module, 100, 10, { limits: undefined });
    return RUNTIMES.map((runtime) => {
      const { ramBytes, stateBytes, stackBytes, receive, send, start } = worstCase(module, runtime, lives, KEY);
      const flashBytes = imageSize(runtime).flashBytes + module.bytes.length;
      return [`${module.name}, ${runtime}`, flashBytes, ramBytes, stateBytes, stackBytes, receive, send, start];
    });
  });
  console.log("The worst of 10 among 100 nodes, on ESP-NOW with a key and 10% loss. Bytes, and instructions.\n");
  print([["", "flash", "RAM", "state", "stack used", "receive", "send", "start"], ...rows]);
}

const { quick, write } = parseArgs({ options: { quick: { type: "boolean" }, write: { type: "boolean" } } }).values;
if (write) await writeTable();
else if (quick) printTable();
else printWorstCases();
