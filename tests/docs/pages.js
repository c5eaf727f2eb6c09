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
