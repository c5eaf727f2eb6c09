// The script of every page. scripts/bundle-page.js bundles it with Observable Plot.
import type { Chart } from "../chart.js";
import type { Replay } from "../replay.js";
import { mountChart } from "./charts.js";
import { find } from "./dom.js";
import { Player } from "./player.js";

const dataOf = <T>(element: Element): T => JSON.parse(find(element, "script").textContent as string) as T;

const replay = document.querySelector<HTMLElement>(".replay");
const cursors = [...document.querySelectorAll<HTMLElement>(".chart")].map((figure) =>
  mountChart(figure, dataOf<Chart>(figure)),
);
if (replay) new Player(replay, dataOf<Replay>(replay), (timeUs) => cursors.forEach((moveTo) => moveTo(timeUs)));
