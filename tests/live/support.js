// Live nodes and bare sockets on loopback, closed when their test ends.
import { spawn } from "node:child_process";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { setTimeout } from "node:timers/promises";
import { LiveNode } from "../../dist/host/live/live-node.js";
import { COMMAND } from "../support/run.js";

export const KEY = Buffer.alloc(32, 7);

export const text = (entry) => entry && Buffer.from(entry.value).toString().replace(/\0+$/, "");

/** Waits for what must come. The limit only turns a hang into a failure. */
export async function until(condition) {
  for (let tries = 0; !condition(); tries++) {
    if (tries === 6000) throw new Error(`never came true: ${condition}`);
    await setTimeout(10);
  }
}

export async function startNode(t, options) {
  const node = new LiveNode({ frameUs: 500, ...options });
  t.after(() => node.close());
  await node.start();
  return node;
}

export async function join(a, b) {
  await a.addPeer(`127.0.0.1:${b.port}`);
  await b.addPeer(`127.0.0.1:${a.port}`);
}

export async function joinAll(nodes) {
  for (const a of nodes) for (const b of nodes) if (a !== b) await join(a, b);
}

export async function openSocket(t) {
  const socket = createSocket("udp4");
  t.after(() => socket.close());
  await once(socket.bind(0, "127.0.0.1"), "listening");
  return socket;
}

/** A process whose output gathers in `out` and `err`. */
export function startProcess(t, file, args) {
  const child = spawn(file, args);
  const running = { child, out: "", err: "", exited: once(child, "close") };
  child.stdout.on("data", (chunk) => (running.out += chunk));
  child.stderr.on("data", (chunk) => (running.err += chunk));
  t.after(() => child.kill("SIGKILL"));
  return running;
}

/** `hushmesh node`, once it listens. */
export async function startCommand(t, args) {
  const running = startProcess(t, process.execPath, [COMMAND, "node", ...args]);
  await until(() => running.err.includes("\n"));
  running.port = Number(/listening on \S+ port (\d+)/.exec(running.err)?.[1]);
  if (!running.port) throw new Error(running.err);
  running.changes = () =>
    running.out
      .split("\n")
      .slice(0, -1)
      .map((line) => JSON.parse(line));
  return running;
}
