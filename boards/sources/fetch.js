// Fetches the C sources that Cargo.lock pins, and links them into boards/build/sources.
import { execFileSync } from "node:child_process";
import { mkdirSync, rmSync, symlinkSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";

const FOLDERS = {
  wasm3: ["wasm3x-sys", "wasm3"],
  wamr: ["wamrx-sys", "wasm-micro-runtime"],
  mbedtls: ["mbedtls-sys-auto", "vendor"],
};

const here = path.dirname(fileURLToPath(import.meta.url));
const links = path.join(here, "../build/sources");
// Any one will do. Without it Cargo would download what the crates need to build on all of them.
const onePlatform = ["--filter-platform", "x86_64-unknown-linux-gnu"];
const options = { cwd: here, maxBuffer: 2 ** 26, stdio: ["ignore", "pipe", "inherit"] };
const { packages } = JSON.parse(
  execFileSync("cargo", ["metadata", "--locked", "--format-version=1", ...onePlatform], options),
);

rmSync(links, { recursive: true, force: true });
mkdirSync(links, { recursive: true });
for (const [link, [crate, folder]] of Object.entries(FOLDERS)) {
  const manifest = packages.find(({ name }) => name === crate).manifest_path;
  symlinkSync(path.join(manifest, "..", folder), path.join(links, link));
}
