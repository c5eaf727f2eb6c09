// Every program that can be a live node, behind one face.
import path from "node:path";
import { startProcess, until } from "../../live/support.js";
import { COMMAND, ROOT } from "../../support/run.js";
import { BOARDS, program } from "./programs.js";

const gateway = (target, runtime) => (protocol) => [
  program(target, runtime, "hushmesh-node"),
  `--module=${path.join(ROOT, `dist/wasm/${protocol}.wasm`)}`,
];

const board = (runtime) => (protocol) => {
  program("rv32", runtime, "node.elf");
  return [process.execPath, path.join(BOARDS, "rv32/run.js"), `--runtime=${runtime}`, `--protocol=${protocol}`];
};

/** For each host, the start of its command line. Asking builds it. */
export const HOSTS = {
  node: (protocol) => [process.execPath, COMMAND, "node", `--protocol=${protocol}`],
  wasm3: gateway("posix", "wasm3"),
  wamr: gateway("posix", "wamr"),
  sanitized: gateway("sanitized", "wasm3"),
  "rv32-wasm3": board("wasm3"),
  "rv32-wamr": board("wamr"),
};

/** A process that listens on `port`, or has failed. `changes()` gives all that it has printed. */
export async function startHost(t, host, protocol, flags) {
  const [file, ...first] = HOSTS[host](protocol);
  const running = startProcess(t, file, [...first, ...flags]);
  let hasEnded = false;
  void running.exited.then(() => (hasEnded = true));
  const port = () => Number(/listening on \S+ port (\d+).*\n/.exec(running.err)?.[1]);
  await until(() => port() || hasEnded);

  const parse = ({ origin, hex, tag }) => ({
    origin,
    tag,
    text: Buffer.from(hex, "hex").toString().replace(/\0+$/, ""),
  });
  return Object.assign(running, {
    port: port(),
    changes: () => (running.out.match(/.*\n/g) ?? []).map((line) => parse(JSON.parse(line))),
    publish: (line) => running.child.stdin.write(`${line}\n`),
    /** Gives the exit status. */
    async stop(signal = "SIGTERM") {
      running.child.kill(signal);
      return (await running.exited)[0];
    },
  });
}
