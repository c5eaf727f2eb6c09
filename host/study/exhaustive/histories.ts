import type { Protocol } from "../../runtime/protocol.js";
import type { View } from "./machine.js";
import type { Model } from "./model.js";
import { type Broken, type History, type NodeRecord, REFEREES } from "./properties.js";
import { Catalogue } from "./table.js";

const BLANK: View = { entries: [], exhausted: false };

/** What a host does to a node. Views follow in the numbering of events. */
const EVENTS = ["submit", "dead", "rebooting", "restore", "wipe"] as const;
export type HostEvent = (typeof EVENTS)[number];

/** Histories by number, starting from 0. Few are distinct, so each step between two is worked out once. */
export class Histories {
  private readonly all = new Catalogue<History>();
  private readonly next: number[][] = [];
  private readonly referee: NonNullable<(typeof REFEREES)["gossip"]>;

  constructor(
    private readonly model: Model,
    private readonly protocol: Protocol,
    private readonly faultBound: number,
  ) {
    this.referee = REFEREES[protocol.problem] as typeof this.referee;
    const fresh: NodeRecord = { life: "up", submitted: [], isCurrent: false, lostState: false, view: BLANK };
    this.all.numberOf({ nodes: model.values.map(() => ({ ...fresh })), decisions: [] });
  }

  at(number: number): History {
    return this.all.values[number];
  }

  /** The value and tag that `node` may be given now. A proposal waits for the decision before it, and is made again after a reboot. */
  nextValue(number: number, node: number): [value: number, tag: number] | undefined {
    const { life, submitted, isCurrent, view } = this.at(number).nodes[node];
    if (life !== "up") return;
    const values = this.model.values[node];
    if (this.protocol.family === "gossip")
      return submitted.length < values.length ? [values[submitted.length], 0] : undefined;
    const instance = (view.entries[0]?.tag ?? -1) + 1;
    return instance < values.length && !(isCurrent && instance < submitted.length)
      ? [values[instance], instance]
      : undefined;
  }

  after(number: number, node: number, event: HostEvent): number {
    return this.step(number, node, EVENTS.indexOf(event), (history) => {
      const record = history.nodes[node];
      if (event === "submit") {
        const [value, tag] = this.nextValue(number, node) as number[];
        const at = this.protocol.family === "gossip" ? record.submitted.length : tag;
        record.submitted = Object.assign([...record.submitted], { [at]: value });
        record.isCurrent = true;
      } else if (event === "dead" || event === "rebooting") {
        Object.assign(record, { life: event, isCurrent: false, view: BLANK });
      } else {
        record.life = "up";
        record.lostState ||= event === "wipe";
      }
    });
  }

  /** `id` is the view's number among that node's. */
  showing(number: number, node: number, id: number, view: View): number {
    return this.step(number, node, EVENTS.length + id, (history) => {
      history.broken ??= this.referee.witness(history, node, view);
      history.nodes[node].view = view;
    });
  }

  breaking(number: number, broken: Broken): number {
    return this.all.numberOf({ ...this.at(number), broken });
  }

  judge(number: number): Broken | undefined {
    return this.referee.judge(this.at(number), this.model, this.faultBound);
  }

  private step(number: number, node: number, event: number, change: (history: History) => void): number {
    const known = (this.next[number] ??= []);
    const key = event * this.model.values.length + node;
    if (known[key] !== undefined) return known[key];
    const { nodes, decisions, broken } = this.at(number);
    const history = { nodes: nodes.map((record) => ({ ...record })), decisions: [...decisions], broken };
    change(history);
    return (known[key] = this.all.numberOf(history));
  }
}
