import type { Plan } from "../sim/plan.js";
import { formatFigure } from "../study/figures.js";
import type { SimulationResult } from "../study/simulate.js";
import { ENERGY, counted } from "../units.js";
import { type Content, type Markup, markup } from "./html.js";
import { chart, columns, meter, note, section, table } from "./parts.js";

const HUNGRIEST = 8;
/** From the bottom of the stack up, with looks that alternate dark and light. */
const RADIO_STATES = [
  { figure: "sleepJ", name: "sleep", look: 3 },
  { figure: "listenJ", name: "listen", look: 0 },
  { figure: "transmitJ", name: "transmit", look: 4 },
  { figure: "computeJ", name: "compute", look: 2 },
];

export const resourceSections = (plan: Plan, result: SimulationResult): Content => [
  energySection(result),
  memorySection(plan, result),
];

function energySection({ nodes, runs }: SimulationResult): Markup {
  const ranked = nodes
    .map(({ label, mean }) => ({
      label,
      mean,
      totalJ: RADIO_STATES.reduce((sum, { figure }) => sum + mean[figure], 0),
    }))
    .sort((a, b) => b.totalJ - a.totalJ);
  const series = RADIO_STATES.map(({ figure, name, look }) => ({
    name,
    look,
    points: ranked.map(({ label, mean }, rank) => ({
      x: rank + 1,
      y: Number(mean[figure].toPrecision(4)),
      note: label,
    })),
  }));
  const rows = ranked
    .slice(0, HUNGRIEST)
    .map(({ label, mean, totalJ }) => [
      label,
      ...[totalJ, ...RADIO_STATES.map(({ figure }) => mean[figure])].map(joules),
    ]);
  return section(
    "Energy",
    columns(
      chart({
        title: "Each node, by radio state",
        style: "stack",
        x: { label: "nodes, hungriest first", domain: [0.5, nodes.length + 0.5], whole: true },
        y: { label: "energy", dimension: ENERGY },
        series,
      }),
      table("The hungriest nodes", [["hungriest", "total", ...RADIO_STATES.map(({ name }) => name)], ...rows]),
    ),
    note(
      runs > 1 && `Means of ${counted(runs, "run")}. `,
      "Energy is modelled from the board's currents, not measured.",
    ),
  );
}

const joules = (amountJ: number): string => (amountJ === 0 ? "0" : formatFigure("energyJ", amountJ));
const bytes = (amount: number): string => formatFigure("bytes", amount);

function memorySection({ board, scenario }: Plan, { stateBytes, moduleBytes, ramBytes }: SimulationResult): Markup {
  const against = (name: string, amount: number): Markup => {
    const share = amount / board.ramBytes;
    return meter(name, share, markup`<b>${bytes(amount)}</b>, ${formatFigure("ramShare", share)} of RAM`);
  };
  return section(
    `Memory against the ${bytes(board.ramBytes)} of ${board.name}`,
    against(`the largest node on ${scenario.runtime}: runtime, stack and state`, ramBytes),
    against("its state alone", stateBytes),
    note(
      `The module is ${bytes(moduleBytes)}. The runtime's part comes from measurements on an emulated RV32. `,
      "The radio's driver, an operating system and your application come on top.",
    ),
  );
}
