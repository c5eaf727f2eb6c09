// Draws the README's picture from one run of the simulator.
//   node scripts/picture.js [FILE]
import { markup } from "../dist/host/report/html.js";
import { layOut, linksToDraw } from "../dist/host/report/layout.js";
import { recordRun } from "../dist/host/report/recording.js";
import { fit, outline, readCell, shareColour, stateOf } from "../dist/host/report/replay.js";
import { describePlan } from "../dist/host/report/run-page.js";
import { Random } from "../dist/host/random.js";
import { makePlan } from "../dist/host/sim/plan.js";
import { formatFigure } from "../dist/host/study/figures.js";
import { writeWhole } from "../dist/host/study/files.js";
import { loadJob } from "../dist/host/study/job.js";
import { TIME, formatQuantity } from "../dist/host/units.js";

const SEED = 1;
const random = new Random(SEED, "field");
/** Eight staggered rows of probes, 10 m apart, each a little out of line. */
const positions = Array.from({ length: 64 }, (_, node) =>
  [(node % 8) + ((node >> 3) % 2) / 2, node >> 3].map((place) => Math.round(10 * place + 5 * random.uniform())),
);
const SCENARIO = {
  protocol: "hush",
  options: { period: "5min" },
  topology: { nodes: positions.map((_, node) => node), positions },
  range: "15m",
  radio: "esp-now",
  loss: "10%",
  crashes: 4,
  crashWindow: "500ms",
  duration: "20min",
};
const [SIDE, TOP, WIDTH, HEIGHT] = [220, 36, 900, 334];
// An image cannot see the page around it, so it brings its own ground, in the reader's scheme.
const STYLE = `svg{--ground:#fff;--ink:#19212c;--muted:#566171;--link:#c9d0da;--edge:#33415c;--down:#b93f00}
@media(prefers-color-scheme:dark){svg{--ground:#1a2029;--ink:#e7ebf1;--muted:#a2adbc;--link:#394454;--edge:#c3cddb;--down:#ff9459}}
text{font:13px system-ui,sans-serif;fill:var(--muted);text-anchor:middle}.b{font-weight:600;font-size:14px;fill:var(--ink)}
.key text{text-anchor:start}rect{fill:var(--ground)}rect,#links{stroke:var(--link)}
#awake,#asleep{stroke:var(--edge);stroke-width:.8}#down{stroke:var(--down);stroke-width:2.2}`;

const plan = makePlan(loadJob(SCENARIO));
const { run, moments, cells } = recordRun(plan, SEED);
const { spots, radius } = fit(layOut(plan.topology), SIDE, SIDE);
const points = spots.map((spot) => spot.map(Math.round));
const cellsAt = (index) => points.map((_, node) => readCell(cells, index * points.length + node));

const mark = (state, share, [x, y]) => markup`<use href="#${state}" x="${x}" y="${y}" fill="${shareColour(share)}"/>`;

function panel([title, index], place) {
  if (index < 0 || run.violations.length > 0) throw new Error(`the run does not show "${title}"`);
  const { timeUs, coverage } = moments[index];
  return markup`<g transform="translate(${10 + place * SIDE} ${TOP})"><use href="#links"/>
    ${cellsAt(index).map((cell, node) => mark(stateOf(cell), cell.share, points[node]))}
    <text class="b" x="${SIDE / 2}" y="${SIDE + 8}">${title}</text>
    <text x="${SIDE / 2}" y="${SIDE + 26}">${formatQuantity(timeUs, TIME)}, ${formatFigure("coverage", coverage)} coverage</text></g>
    `;
}

const reaching = (share) => moments.findIndex(({ coverage }) => coverage >= share);
const panels = [
  ["Each has one reading", 0],
  ["Readings spread", reaching(0.5)],
  ["All know all", reaching(1)],
  ["The mesh sleeps", moments.findIndex(({ coverage, awakeShare }) => coverage === 1 && awakeShare < 0.05)],
];
const keys = [
  ["awake", 0, "knows few readings", 205],
  ["awake", 1, "knows all", 375],
  ["asleep", 1, "asleep", 485],
  ["down", 0, "crashed", 580],
];
const links = linksToDraw(plan.topology).map(([from, to]) => `M${points[from]} ${points[to]}`);
const picture = markup`<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${HEIGHT}" viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img">
  <title>Four moments of one simulated run: readings spread to every live node, and then the mesh sleeps</title>
  <style>${STYLE}</style>
  <defs><path id="links" d="${links}"/>
  ${["awake", "asleep", "down"].map((state) => markup`<path id="${state}" d="${outline(state, radius)}"/>`)}</defs>
  <rect x=".5" y=".5" width="${WIDTH - 1}" height="${HEIGHT - 1}" rx="10"/>
  <text x="${WIDTH / 2}" y="26">Simulated: ${describePlan(plan)}</text>
  ${panels.map(panel)}<g class="key" transform="translate(20 ${HEIGHT - 22})">
  ${keys.map(([state, share, name, x]) => markup`${mark(state, share, [x, 0])}<text x="${x + 12}" y="4">${name}</text>`)}</g></svg>
  `;
writeWhole(process.argv[2] ?? "docs/spread.svg", picture.text);
