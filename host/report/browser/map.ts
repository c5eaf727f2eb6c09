import {
  type Cell,
  type NodeState,
  type Place,
  type Replay,
  extentOf,
  fit,
  outline,
  shareColour,
  stateOf,
} from "../replay.js";
import { onWidth } from "./dom.js";

const TOUCH_PX = 28;
const MOST_LABELS = 40;
const DIRECTIONS: Record<string, Place> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

/** The network on a canvas. A tap or an arrow key selects a node. */
export class NetworkMap {
  private readonly context: CanvasRenderingContext2D;
  /** The links never change, and can be many, so they are drawn once. */
  private readonly backdrop = document.createElement("canvas");
  private spots: Place[] = [];
  private radius = 0;
  private density = 1;
  private cells: Cell[] = [];
  private selected = -1;

  constructor(
    private readonly canvas: HTMLCanvasElement,
    private readonly replay: Replay,
    onSelect: (node: number) => void,
  ) {
    this.context = canvas.getContext("2d") as CanvasRenderingContext2D;
    onWidth(canvas, () => this.resize());
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.resize());
    canvas.addEventListener("click", ({ offsetX, offsetY }) =>
      onSelect(this.cheapest(([x, y]) => Math.hypot(x - offsetX, y - offsetY), TOUCH_PX)),
    );
    canvas.addEventListener("keydown", (event) => {
      if (event.key === "Escape") onSelect(-1);
      if (!Object.hasOwn(DIRECTIONS, event.key)) return;
      event.preventDefault();
      onSelect(this.selected < 0 ? 0 : this.towards(DIRECTIONS[event.key]));
    });
  }

  show(cells: Cell[], selected: number): void {
    this.cells = cells;
    this.selected = selected;
    const { context, canvas, radius } = this;
    context.resetTransform();
    context.clearRect(0, 0, canvas.width, canvas.height);
    context.drawImage(this.backdrop, 0, 0);
    const [ink, edge, down, sent, ground] = ["ink", "edge", "bad", "sent", "card"].map((name) => this.colour(name));
    if (selected >= 0)
      this.drawLinks(
        context,
        this.replay.links.filter((ends) => ends.includes(selected)),
        ink,
        1.5,
      );

    const shapes = { awake: this.shape("awake"), asleep: this.shape("asleep"), down: this.shape("down") };
    const ring = new Path2D(outline("awake", radius * 1.3 + 1.5));
    cells.forEach((cell, node) => {
      const state = stateOf(cell);
      if (state === "down") return;
      this.moveTo(node);
      if (cell.sent) this.stroke(ring, sent, Math.max(0.75, radius / 6));
      context.fillStyle = shareColour(cell.share);
      context.fill(shapes[state]);
      this.stroke(shapes[state], edge, Math.min(1, radius / 5));
    });
    // Crosses go last, so that no neighbour hides one.
    cells.forEach(({ up }, node) => {
      if (up) return;
      this.moveTo(node);
      this.stroke(shapes.down, ground, Math.max(1.5, radius / 2.5) + 2);
      this.stroke(shapes.down, down, Math.max(1.5, radius / 2.5));
    });
    if (selected < 0) return;
    this.moveTo(selected);
    this.stroke(new Path2D(outline("awake", radius * 1.3 + 5)), ink, 2.5);
  }

  private resize(): void {
    const { canvas, backdrop, replay } = this;
    const width = canvas.clientWidth;
    const [spanX, spanY] = extentOf(replay.places);
    const height = Math.round(Math.max(180, Math.min((width * spanY) / (spanX || 1), 1.2 * width, 540)));
    this.density = devicePixelRatio;
    canvas.style.height = `${height}px`;
    canvas.width = backdrop.width = Math.round(width * this.density);
    canvas.height = backdrop.height = Math.round(height * this.density);
    ({ spots: this.spots, radius: this.radius } = fit(replay.places, width, height));

    const context = backdrop.getContext("2d") as CanvasRenderingContext2D;
    this.drawFloors(context, width);
    this.drawLinks(context, replay.links, this.colour("link"), replay.links.length > 1000 ? 0.5 : 1);
    if (replay.labels.length <= MOST_LABELS) this.drawLabels(context, width);
    this.show(this.cells, this.selected);
  }

  private drawFloors(context: CanvasRenderingContext2D, width: number): void {
    context.scale(this.density, this.density);
    context.fillStyle = this.colour("page");
    const pad = 1.5 * this.radius;
    for (const nodes of this.replay.floors) {
      const ys = nodes.map((node) => this.spots[node][1]);
      context.fillRect(0, Math.min(...ys) - pad, width, Math.max(...ys) - Math.min(...ys) + 2 * pad);
    }
  }

  private drawLinks(context: CanvasRenderingContext2D, links: Replay["links"], colour: string, width: number): void {
    context.setTransform(this.density, 0, 0, this.density, 0, 0);
    context.strokeStyle = colour;
    context.lineWidth = width;
    // One path of thousands of crossing lines is far slower to fill than the lines one by one.
    for (const [from, to] of links) {
      context.beginPath();
      context.moveTo(...this.spots[from]);
      context.lineTo(...this.spots[to]);
      context.stroke();
    }
  }

  /** Under each node, unless it would run into a label already there. */
  private drawLabels(context: CanvasRenderingContext2D, width: number): void {
    context.font = "11px system-ui, sans-serif";
    context.fillStyle = this.colour("muted");
    context.strokeStyle = this.colour("card");
    context.lineWidth = 3;
    const taken: { left: number; right: number; y: number }[] = [];
    this.spots.forEach(([x, y], node) => {
      const label = this.replay.labels[node].replace(/^(.{15}).{2,}$/su, "$1…");
      const length = context.measureText(label).width;
      const left = Math.max(2, Math.min(x - length / 2, width - length - 2));
      if (taken.some((box) => Math.abs(box.y - y) < 12 && left < box.right + 4 && box.left < left + length + 4)) return;
      taken.push({ left, right: left + length, y });
      context.strokeText(label, left, y + 1.3 * this.radius + 13);
      context.fillText(label, left, y + 1.3 * this.radius + 13);
    });
  }

  /** The nearest node in a direction, favouring those straight ahead. */
  private towards([dx, dy]: Place): number {
    const [fromX, fromY] = this.spots[this.selected];
    const next = this.cheapest(([x, y]) => {
      const ahead = (x - fromX) * dx + (y - fromY) * dy;
      return ahead > 0.5 ? ahead + 2 * Math.abs((x - fromX) * dy + (y - fromY) * dx) : Infinity;
    }, Infinity);
    return next < 0 ? this.selected : next;
  }

  /** -1 if every node costs `limit` or more. */
  private cheapest(costOf: (spot: Place) => number, limit: number): number {
    const costs = this.spots.map(costOf);
    const least = Math.min(...costs);
    return least < limit ? costs.indexOf(least) : -1;
  }

  private shape(state: NodeState): Path2D {
    return new Path2D(outline(state, this.radius));
  }

  private moveTo(node: number): void {
    const { density } = this;
    this.context.setTransform(density, 0, 0, density, density * this.spots[node][0], density * this.spots[node][1]);
  }

  private stroke(path: Path2D, colour: string, width: number): void {
    this.context.strokeStyle = colour;
    this.context.lineWidth = width;
    this.context.stroke(path);
  }

  private colour(name: string): string {
    return getComputedStyle(this.canvas).getPropertyValue(`--${name}`);
  }
}
