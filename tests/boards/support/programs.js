// Building and running the C programs of boards/Makefile.
import { execFileSync } from "node:child_process";
import path from "node:path";
import { fileURLToPath } from "node:url";

export const BOARDS = fileURLToPath(new URL("../../../boards", import.meta.url));
export const RUNTIMES = ["wasm3", "wamr"];

const built = new Set();

/** The path of a program, such as ("rv32", "wasm3", "node.elf"), brought up to date. */
export function program(target, runtime, name) {
  const file = `build/${target}-${runtime}/${name}`;
  if (!built.has(file)) execFileSync("make", ["--silent", "-j2", file], { cwd: BOARDS, stdio: ["ignore", 2, 2] });
  built.add(file);
  return path.join(BOARDS, file);
}
