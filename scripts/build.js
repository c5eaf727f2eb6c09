// Builds dist/: the host's JavaScript, a module for each row of the registry, and the scenario schema.
import { chmodSync, mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { build } from "esbuild";
import { Piscina } from "piscina";
import { z } from "zod";
import bundlePage from "./bundle-page.js";
import compileModule, { isCached } from "./compile-module.js";

async function buildHost() {
  const sources = readdirSync("host", { recursive: true }).filter((file) => /^(?!report.browser).*\.ts$/.test(file));
  await build({ entryPoints: sources.map((file) => `host/${file}`), outdir: "dist/host", target: "node20" });
  chmodSync("dist/host/cli/main.js", 0o755);
}

async function buildModules() {
  const { PROTOCOLS } = await import("../dist/host/runtime/registry.js");
  const targets = PROTOCOLS.flatMap(({ id, assumes }) =>
    assumes.reliableLinks ? [{ id }, { id, linked: true }] : [{ id }],
  );
  const filename = new URL("compile-module.js", import.meta.url).href;
  const pool = new Piscina({ filename, minThreads: 0, maxThreads: availableParallelism(), idleTimeout: 60_000 });
  try {
    const modules = await Promise.all(
      targets.map((target) => (isCached(target) ? compileModule(target) : pool.run(target))),
    );
    rmSync("dist/wasm", { recursive: true, force: true });
    mkdirSync("dist/wasm/linked", { recursive: true });
    targets.forEach(({ id, linked }, index) =>
      writeFileSync(`dist/wasm/${linked ? "linked/" : ""}${id}.wasm`, modules[index]),
    );
  } finally {
    await pool.destroy();
  }
}

async function buildSchema() {
  const { scenarioSchema } = await import("../dist/host/sim/scenario/schema.js");
  const schema = { title: "hushmesh scenario", ...z.toJSONSchema(scenarioSchema, { io: "input" }) };
  writeFileSync("dist/scenario.schema.json", `${JSON.stringify(schema, null, 2)}\n`);
}

try {
  await buildHost();
  await bundlePage();
  await buildModules();
  await buildSchema();
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
