// The README and the pages under docs/, and the fenced blocks in them.
import { readFileSync, readdirSync } from "node:fs";
import path from "node:path";
import { ROOT } from "../support/run.js";

const names = readdirSync(path.join(ROOT, "docs")).filter((name) => name.endsWith(".md"));

export const PAGES = ["README.md", ...names.map((name) => `docs/${name}`)].map((file) => ({
  file,
  text: readFileSync(path.join(ROOT, file), "utf8"),
}));

export const blocksOf = ({ text }, language) =>
  [...text.matchAll(/^```(\w*)\n(.*?)^```/gms)].filter(([, kind]) => kind === language).map(([, , body]) => body);

export const pageOf = (name) => PAGES.find(({ file }) => file === name);

/** The lines of a page's `console` blocks: what is typed after a prompt, and what is printed. */
export function terminalOf(page) {
  const lines = blocksOf(page, "console").flatMap((block) => block.trimEnd().split("\n"));
  const isTyped = (line) => line.startsWith("$ ");
  return { typed: lines.filter(isTyped).map((line) => line.slice(2)), printed: lines.filter((line) => !isTyped(line)) };
}
