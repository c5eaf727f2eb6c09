import type { Plan } from "../sim/plan.js";
import { formatFigure } from "../study/figures.js";
import { TIME, formatQuantity } from "../units.js";
import { type Markup, markup } from "./html.js";
import { layOut, linksToDraw } from "./layout.js";
import { recordRun } from "./recording.js";
import { type Cell, type NodeState, fit, outline, readCell, shareColour, stateOf } from "./replay.js";
import { midSpread } from "./replay-section.js";
import { describePlan } from "./run-page.js";

const SIDE = 280;
const CAPTION = 44;
// A file shown as an image cannot follow the page around it, so it brings its own white ground.
const STYLE = `text{font:13px system-ui,sans-serif;fill:#19212c;text-anchor:middle}
use{stroke:#33415c;stroke-width:.7}.down{stroke:#b93f00;stroke-width:2}`;

/** The map of one run as an SVG picture: early, in mid-spread and at its end. */
export function picture(plan: Plan, seed: number): string {
  const { moments, cells } = recordRun(plan, seed);
  const { spots, radius } = fit(layOut(plan.topology), SIDE, SIDE);
  const points = spots.map((spot) => spot.map(Math.round));
  const links = linksToDraw(plan.topology).map(([from, to]) => `M${points[from]} ${points[to]}`);
  const best = Math.max(...moments.map(({ coverage }) => coverage));
  const reaching = (share: number): number => moments.findIndex(({ coverage }) => coverage >= share * best);

  const node = (cell: Cell, [x, y]: number[]): Markup => {
    const paint = cell.up ? markup`fill="${shareColour(cell.share)}"` : markup`class="down"`;
    return markup`<use href="#${stateOf(cell)}" x="${x}" y="${y}" ${paint}/>`;
  };
  const panels = [reaching(0.15), midSpread(moments), reaching(1)].map((index, place) => {
    const { timeUs, coverage } = moments[index];
    return markup`<g transform="translate(${place * SIDE} 30)"><use href="#links"/>
      ${points.map((point, id) => node(readCell(cells, index * points.length + id), point))}
      <text x="${SIDE / 2}" y="${SIDE + 4}">${formatQuantity(timeUs, TIME)}: ${formatFigure("coverage", coverage)} coverage</text></g>`;
  });
  const states: NodeState[] = ["awake", "asleep", "down"];
  const [width, height] = [panels.length * SIDE, SIDE + CAPTION];
  return markup`<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img">
    <title>${describePlan(plan)}</title><style>${STYLE}</style>
    <defs><path id="links" d="${links}" stroke="#c9d0da"/>
    ${states.map((state) => markup`<path id="${state}" d="${outline(state, radius)}"/>`)}</defs>
    <rect width="${width}" height="${height}" rx="8" fill="#fff"/>
    <text x="${width / 2}" y="22" font-weight="600">${describePlan(plan)}. Darker nodes know more.</text>
    ${panels}</svg>
    `.text;
}
