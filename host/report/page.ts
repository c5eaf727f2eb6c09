import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { type Content, Markup, markup } from "./html.js";

export interface Page {
  /** The command that made it. */
  kind: string;
  title: string;
  summary: Content;
  body: Content;
}

const bundled = (name: string): string => readFileSync(new URL(`bundle/${name}`, import.meta.url), "utf8");

/** One file that holds its own style, script and data. Its policy forbids every request, and every other script. */
export function renderPage({ kind, title, summary, body }: Page): string {
  const script = bundled("main.js");
  const digest = createHash("sha256").update(script).digest("base64");
  const policy = `default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-${digest}'`;
  return markup`<!doctype html>
    <html lang="en"><head><meta charset="utf-8">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <meta http-equiv="Content-Security-Policy" content="${policy}">
    <link rel="icon" href="data:,">
    <title>${title} · hushmesh ${kind}</title>
    <style>${new Markup(bundled("style.css"))}</style></head>
    <body><header><p class="kind">hushmesh ${kind}</p><h1>${title}</h1>${summary}</header>
    <main><noscript><p class="note">The charts need JavaScript. The tables do not.</p></noscript>${body}</main>
    <script>${new Markup(script)}</script></body></html>
    `.text;
}
