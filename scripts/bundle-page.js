// Bundles the script and the style that every report holds, with the licence of each library in the script.
import { existsSync, readFileSync, readdirSync, statSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

const OUT = "dist/host/report/bundle";
const SCRIPT = `${OUT}/main.js`;

function isFresh() {
  if (!existsSync(SCRIPT)) return false;
  const own = readdirSync("host/report", { recursive: true }).map((file) => `host/report/${file}`);
  const sources = [...own, "host/units.ts", "host/study/figures.ts", "package-lock.json", "scripts/bundle-page.js"];
  const builtMs = statSync(SCRIPT).mtimeMs;
  return sources.every((file) => !existsSync(file) || statSync(file).mtimeMs < builtMs);
}

/** Libraries that differ only in their copyright lines share one copy of the terms. */
function notices(inputs) {
  const used = Object.keys(inputs).filter((file) => inputs[file].bytesInOutput > 0);
  const folders = new Set(used.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []));
  const holdersByTerms = new Map();
  for (const folder of [...folders].sort()) {
    const licence = readdirSync(folder).find((file) => /^licen[cs]e/i.test(file));
    if (licence === undefined) throw new Error(`${folder} has no licence file to go with the report's script`);
    const text = readFileSync(`${folder}/${licence}`, "utf8").replaceAll("\r", "");
    const [, holder, terms] = /^((?:Copyright.*\n)*)([^]*)$/.exec(text);
    const name = folder.split("node_modules/").at(-1);
    holdersByTerms.set(terms.trim(), [...(holdersByTerms.get(terms.trim()) ?? []), `${name}: ${holder.trim()}`]);
  }
  const blocks = [...holdersByTerms].map(([terms, holders]) => `${holders.join("\n")}\n\n${terms}`);
  return `/*! This script includes:\n\n${blocks.join("\n\n---\n\n").replaceAll("*/", "* /")}\n*/\n`;
}

export default async function bundlePage() {
  if (isFresh()) return;
  const { metafile } = await build({
    entryPoints: ["host/report/browser/main.ts", "host/report/browser/style.css"],
    outdir: OUT,
    bundle: true,
    minify: true,
    metafile: true,
    target: "es2022",
    legalComments: "none",
  });
  writeFileSync(SCRIPT, notices(metafile.outputs[SCRIPT].inputs) + readFileSync(SCRIPT, "utf8"));
}
