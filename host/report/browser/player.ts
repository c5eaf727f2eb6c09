import { formatFigure } from "../../study/figures.js";
import { TIME, formatNumber, formatQuantity } from "../../units.js";
import { type Cell, type Replay, readCell, stateOf } from "../replay.js";
import { element, find } from "./dom.js";
import { NetworkMap } from "./map.js";

const PLAY_MS = 12_000;

const rows = (entries: [string, string][]): HTMLElement[] =>
  entries.map(([name, text]) => element("div", "", element("dt", "", name), element("dd", "", text)));

/** The replay's controls, and the panel beside its map. */
export class Player {
  private readonly cells: Uint8Array;
  private readonly map: NetworkMap;
  private readonly button: HTMLButtonElement;
  private readonly scrubber: HTMLInputElement;
  private readonly picker: HTMLSelectElement;
  private animation?: number;

  constructor(
    private readonly root: HTMLElement,
    private readonly replay: Replay,
    private readonly onTime: (timeUs: number) => void,
  ) {
    this.cells = Uint8Array.from(atob(replay.cells), (character) => character.charCodeAt(0));
    this.button = find(root, "button");
    this.scrubber = find(root, "input");
    this.picker = find(root, "select");
    this.map = new NetworkMap(find(root, "canvas"), replay, (node) => {
      this.picker.value = String(node);
      this.select();
    });
    this.button.addEventListener("click", () => (this.animation === undefined ? this.play() : this.pause()));
    this.scrubber.addEventListener("input", () => {
      this.pause();
      this.show();
    });
    this.picker.addEventListener("change", () => this.select());
    this.select();
  }

  private play(): void {
    const last = this.replay.moments.length - 1;
    // The page opens in mid-spread, and the first play starts from the beginning all the same.
    const resumes = this.root.dataset.moved !== undefined && this.scrubber.valueAsNumber < last;
    const from = resumes ? this.scrubber.valueAsNumber : 0;
    const startMs = performance.now();
    const step = (): void => {
      const index = Math.min(last, from + Math.floor(((performance.now() - startMs) / PLAY_MS) * last));
      if (index !== this.scrubber.valueAsNumber) {
        this.scrubber.valueAsNumber = index;
        this.show();
      }
      if (index === last) this.pause();
      else this.animation = requestAnimationFrame(step);
    };
    this.button.textContent = "Pause";
    step();
  }

  private pause(): void {
    if (this.animation !== undefined) cancelAnimationFrame(this.animation);
    this.animation = undefined;
    this.button.textContent = "Play";
    this.root.dataset.moved = "";
  }

  private select(): void {
    const node = Number(this.picker.value);
    const figures = node < 0 ? [] : this.replay.figures.map(([name, texts]): [string, string] => [name, texts[node]]);
    find(this.root, ".whole-run").hidden = node < 0;
    find(this.root, ".whole-run dl").replaceChildren(...rows(figures));
    find(this.root, ".hint").hidden = node >= 0;
    find(this.root, "[role=status]").textContent = node < 0 ? "" : `Node ${this.replay.labels[node]}`;
    this.show();
  }

  private show(): void {
    const { labels, moments } = this.replay;
    const index = this.scrubber.valueAsNumber;
    const node = Number(this.picker.value);
    const cells = labels.map((_, other) => readCell(this.cells, index * labels.length + other));
    const time = formatQuantity(moments[index].timeUs, TIME);
    this.map.show(cells, node);
    this.scrubber.setAttribute("aria-valuetext", time);
    find(this.root, ".time").textContent = time;
    find(this.root, ".now").replaceChildren(...rows(node < 0 ? this.network(index, cells) : this.node(cells[node])));
    this.onTime(moments[index].timeUs);
  }

  private network(index: number, cells: Cell[]): [string, string][] {
    const { coverage, packets } = this.replay.moments[index];
    const count = (state: string): string => formatNumber(cells.filter((cell) => stateOf(cell) === state).length);
    return [
      [this.replay.shareTitle, formatFigure("coverage", coverage)],
      ["packets so far", formatNumber(packets)],
      ["nodes awake", count("awake")],
      ["nodes asleep", count("asleep")],
      ["nodes down", count("down")],
    ];
  }

  private node(cell: Cell): [string, string][] {
    const percent = (share: number): string => `${Math.round(100 * share)}%`;
    return [
      ["state", stateOf(cell)],
      [this.replay.shareTitle, percent(cell.share)],
      ["receiver on", percent(cell.awakeShare)],
    ];
  }
}
