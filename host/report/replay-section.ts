import type { Plan } from "../sim/plan.js";
import { formatFigure } from "../study/figures.js";
import { formatNumber } from "../units.js";
import type { DecisionLog } from "./decisions.js";
import { type Meaning, meaningOf } from "./freshness.js";
import { type Markup, embed, markup } from "./html.js";
import { floorsOf, layOut, linksToDraw } from "./layout.js";
import { note, section, titleOfFigure } from "./parts.js";
import type { Recording } from "./recording.js";
import { type Moment, type Replay, outline, shareColour } from "./replay.js";
import { timeCharts } from "./time-charts.js";

const NODE_TITLES: Record<string, string> = { convergenceUs: "last change", batteryUs: "battery life" };

/** The first moment, after the start, at which at least half of the best coverage is reached. */
function midSpread(moments: Moment[]): number {
  const best = Math.max(...moments.map(({ coverage }) => coverage));
  return moments.findIndex(({ coverage }, index) => index > 0 && coverage >= best / 2);
}

/** The map with its controls, its panel and its charts. browser/player.ts brings it to life. */
export function replaySection(plan: Plan, recording: Recording, decisions?: DecisionLog): Markup {
  const { topology } = plan;
  const meaning = meaningOf(plan);
  const { moments, run } = recording;
  const replay: Replay = {
    shareTitle: meaning.title,
    labels: topology.labels,
    places: layOut(topology),
    links: linksToDraw(topology),
    floors: floorsOf(topology),
    moments,
    cells: Buffer.from(recording.cells).toString("base64"),
    figures: nodeFigures(plan, recording, decisions),
  };
  const hidesLinks = replay.links.length === 0 && topology.links.some(({ length }) => length > 0);
  const caveats = note(
    "Playback slows down where values change fastest.",
    !topology.positions && " The network has no positions, so it is laid out by its links.",
    replay.floors.length > 0 && " Each band is a floor.",
    hidesLinks && " There are too many links to draw.",
  );
  return section(
    `Replay of seed ${run.seed}${run.violations.length > 0 ? ", which failed" : ""}`,
    markup`<div class="replay">${embed(replay)}<div class="stage">
      <canvas tabindex="0" role="application" aria-label="Map of the network. Arrow keys select a node."></canvas>
      <div class="controls"><button type="button">Play</button>
      <input type="range" aria-label="Time" autocomplete="off" max="${moments.length - 1}" value="${midSpread(moments)}">
      <span class="time"></span></div>
      ${legend(meaning)}${caveats}
      <div class="panel"><select aria-label="Node"><option value="-1">Whole network</option>
      ${topology.labels.map((label, node) => markup`<option value="${node}">${label}</option>`)}</select>
      <span class="spoken" role="status"></span>
      <h3>At this moment</h3><dl class="now"></dl>
      <p class="note hint">Select a node on the map or in the list to see its figures.</p>
      <div class="whole-run" hidden><h3>Over this run</h3><dl></dl></div></div></div>
      <div class="timeline">${timeCharts(plan, recording)}</div></div>`,
  );
}

function nodeFigures({ topology, stateBytes }: Plan, { run }: Recording, decisions?: DecisionLog): Replay["figures"] {
  const each = (text: (node: number) => string): string[] => topology.labels.map((_, node) => text(node));
  const figures: Replay["figures"] = [
    ["neighbours", each((node) => formatNumber(topology.neighbours[node].length))],
    ["state size", each((node) => formatFigure("bytes", stateBytes[node]))],
  ];
  if (decisions) figures.unshift(["decision", each((node) => decisions.latest[node] ?? "none")]);
  for (const [name, amounts] of Object.entries(run.perNode)) {
    figures.push([NODE_TITLES[name] ?? titleOfFigure(name), each((node) => formatFigure(name, amounts[node]))]);
  }
  return figures;
}

function legend({ none }: Meaning): Markup {
  const key = (name: string, path: string, style: string): Markup =>
    markup`<li><svg width="18" height="18" viewBox="-9 -9 18 18" aria-hidden="true"><path d="${path}" style="${style}"/></svg>${name}</li>`;
  const filled = (share: number): string => `fill:${shareColour(share)};stroke:var(--edge)`;
  const ramp = `background:linear-gradient(90deg,${[0, 0.25, 0.5, 0.75, 1].map(shareColour).join()})`;
  const shades =
    none === undefined
      ? [key("undecided", outline("awake", 6), filled(0)), key("decided", outline("awake", 6), filled(1))]
      : markup`<li>${none} <span class="ramp" style="${ramp}"></span> all</li>`;
  return markup`<ul class="legend">${[
    shades,
    key("sending", outline("awake", 7), "fill:none;stroke:var(--sent);stroke-width:2"),
    key("asleep", outline("asleep", 7), "fill:none;stroke:var(--edge)"),
    key("down", outline("down", 6), "stroke:var(--bad);stroke-width:2.5"),
  ]}</ul>`;
}
