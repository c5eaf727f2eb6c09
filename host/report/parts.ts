// The pieces that pages are made of.
import { figureTitle } from "../study/figures.js";
import type { Chart } from "./chart.js";
import { type Content, type Markup, embed, markup } from "./html.js";

export type Tone = "good" | "bad" | "open";

const SIGNS: Record<Tone, string> = { good: "✓", bad: "✗", open: "?" };

export const capitalized = (text: string): string => text.replace(/^[a-z]/, (letter) => letter.toUpperCase());

const FIGURE_TITLES: Record<string, string> = {
  batteryWorstUs: "shortest battery life",
  batteryMedianUs: "median battery life",
  decisionUs: "time to decide",
};

/** A page has room for more words than a terminal's table. */
export const titleOfFigure = (figure: string): string =>
  FIGURE_TITLES[figure] ?? `${figureTitle(figure)}${/^(?!energy).*J$/.test(figure) ? " energy" : ""}`;

export const section = (title: string, ...contents: Content[]): Markup =>
  markup`<section><h2>${title}</h2>${contents}</section>`;

export const note = (...contents: Content[]): Markup => markup`<p class="note">${contents}</p>`;

export const columns = (...contents: Content[]): Markup => markup`<div class="columns">${contents}</div>`;

export const folded = (summary: Content, ...contents: Content[]): Markup =>
  markup`<details><summary>${summary}</summary>${contents}</details>`;

export const code = (text: string): Markup => markup`<pre><code>${text}</code></pre>`;

/** A line breaks between flags, and one click selects the whole. */
export const command = (line: string): Markup =>
  markup`<pre class="command"><code>${line.split(/ (?=--)/).map((part, index) => [index > 0 && " ", markup`<span>${part}</span>`])}</code></pre>`;

/** A verdict, in a sign and in words as well as in colour. */
export const badge = (tone: Tone, text: string): Markup =>
  markup`<span class="badge ${tone}"><span aria-hidden="true">${SIGNS[tone]}</span> ${text}</span>`;

export const tiles = (entries: [name: string, amount: string][]): Markup =>
  markup`<dl class="tiles">${entries.map(([name, amount]) => markup`<div><dt>${name}</dt><dd>${amount}</dd></div>`)}</dl>`;

/** The first cell of each row names it. A wide table scrolls, by keyboard too. */
export function table(name: string, [head, ...rows]: Content[][]): Markup {
  const row = ([first, ...rest]: Content[]): Markup =>
    markup`<tr><th scope="row">${first}</th>${rest.map((cell) => markup`<td>${cell}</td>`)}</tr>`;
  return markup`<div class="table" role="region" aria-label="${name}" tabindex="0"><table>
    <thead><tr>${head.map((cell) => markup`<th scope="col">${cell}</th>`)}</tr></thead>
    <tbody>${rows.map(row)}</tbody></table></div>`;
}

/** A bar that is filled to `share`, and hatched once past its end. */
export const meter = (name: Content, share: number, reading: Content, isOver = share > 1): Markup =>
  markup`<div class="meter"><div><strong>${name}</strong><span>${reading}</span></div>
    <div class="bar" aria-hidden="true"><i class="${isOver ? "over" : ""}"
    style="width:${(100 * Math.min(1, share)).toFixed(2)}%"></i></div></div>`;

/** The page's script draws it. */
export const chart = (spec: Chart): Markup =>
  markup`<figure class="chart"><figcaption>${spec.title}</figcaption>${embed(spec)}</figure>`;
