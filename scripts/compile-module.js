// Turns one entry of assembly/modules into Wasm 1.0 bytes: asc, then wasm-opt, then the layout hints that WAMR reads.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";

const self = fileURLToPath(import.meta.url);
const root = path.resolve(self, "../..");
const cacheFolder = path.join(root, "node_modules/.cache/hushmesh");

const bareEntry = (id) => `export { Protocol } from "./modules/${id}";`;
const linkedEntry = (id) => `import { Linked } from "./link/linked";
import { Protocol as Bare } from "./modules/${id}";
export type Protocol = Linked<Bare>;`;

/**
 * `edit(file, text)` may rewrite a source on its way in, which is how tests plant bugs, and `quick` skips optimising.
 * @param {{ id: string, linked?: boolean, quick?: boolean, edit?: (file: string, text: string) => string }} target
 * @returns {Promise<Buffer>}
 */
export default async function compileModule(target) {
  const sources = collectSources(target);
  const cached = cacheFile(target, sources);
  if (!existsSync(cached)) {
    mkdirSync(cacheFolder, { recursive: true });
    const draft = `${cached}.${crypto.randomUUID()}`;
    try {
      writeFileSync(draft, await compile(target, sources));
      if (!target.quick) optimize(draft);
      writeFileSync(draft, await addLayoutHints(readFileSync(draft)));
      renameSync(draft, cached);
    } finally {
      rmSync(draft, { force: true });
    }
  }
  return readFileSync(cached);
}

export const isCached = (target) => existsSync(cacheFile(target, collectSources(target)));

function collectSources({ id, linked = false, edit = (_file, text) => text }) {
  const sources = new Map();
  const visit = (file) => {
    if (sources.has(file)) return;
    const entry = linked ? linkedEntry(id) : bareEntry(id);
    const text = edit(file, file === "assembly/protocol.ts" ? entry : readFileSync(path.join(root, file), "utf8"));
    sources.set(file, text);
    for (const [, name] of text.matchAll(/ from "(\.[^"]+)";/g)) visit(path.posix.join(file, "..", `${name}.ts`));
  };
  visit("assembly/abi.ts");
  return sources;
}

function cacheFile({ quick = false }, sources) {
  const hash = createHash("sha256").update(JSON.stringify([quick, ...sources]));
  for (const file of [self, "asconfig.json", "node_modules/assemblyscript/package.json"]) {
    hash.update(readFileSync(path.resolve(root, file)));
  }
  return path.join(cacheFolder, `${hash.digest("hex")}.wasm`);
}

async function compile({ id, quick }, sources) {
  const { default: asc } = await import("assemblyscript/asc");
  let binary;
  const flags = ["--baseDir", root, "--outFile", "module.wasm", "--target", quick ? "quick" : "release"];
  const { error, stderr } = await asc.main(["assembly/abi.ts", ...flags], {
    readFile: (file, base) =>
      file.endsWith("asconfig.json")
        ? readFileSync(path.resolve(base, file), "utf8")
        : (sources.get(file.replaceAll("\\", "/")) ?? null),
    writeFile: (_file, bytes) => void (binary = bytes),
  });
  if (error) throw new Error(`${id} does not compile\n${stderr.toString() || error.message}`);
  return binary;
}

function optimize(file) {
  const wasmOpt = path.join(root, "node_modules/binaryen/bin/wasm-opt");
  // wasm-opt is itself Wasm, and optimising it would take V8 four times as long as the job does.
  const node = ["--no-wasm-tier-up", "--no-wasm-dynamic-tiering"];
  execFileSync(process.execPath, [...node, wasmOpt, file, "--mvp-features", "-Os", "--strip-producers", "-o", file]);
}

/** WAMR allocates less than a page only for a module that marks its data's end and has a stack pointer below its heap. */
async function addLayoutHints(bytes) {
  const { default: binaryen } = await import("binaryen");
  const module = binaryen.readBinary(bytes);
  try {
    if (module.getNumMemorySegments() > 0) throw new Error("modules hold no static data: no strings, arrays or `new`");
    const heapBase = 16;
    module.addGlobal("stack", binaryen.i32, true, module.i32.const(heapBase));
    for (const name of ["__data_end", "__heap_base"]) {
      module.addGlobal(name, binaryen.i32, false, module.i32.const(heapBase));
      module.addGlobalExport(name, name);
    }
    module.setFeatures(binaryen.Features.MVP);
    if (!module.validate()) throw new Error("the module is not Wasm 1.0");
    return module.emitBinary();
  } finally {
    module.dispose();
  }
}
