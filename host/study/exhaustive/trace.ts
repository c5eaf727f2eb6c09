import { BROADCAST } from "../../runtime/abi.js";
import type { View } from "./machine.js";
import type { Action, Mesh, Move } from "./mesh.js";

/** A schedule in words, a line a step. */
export function describeSteps(mesh: Mesh, steps: Move[], isAgreement: boolean): string[] {
  const shown: string[] = [];
  const frameAt = (number: number): (typeof mesh.frames.values)[number] => mesh.frames.values[number];
  const phrases: Record<Action, (subject?: number) => string> = {
    start: () => "starts",
    submit: (value) => `is given ${value}`,
    poll: (frame) => {
      if (frame === undefined) return "wakes and sends nothing";
      const { to, hex } = frameAt(frame);
      return to === BROADCAST ? `broadcasts ${hex}` : `sends ${hex} to node ${to}`;
    },
    receive: (frame) =>
      frame === undefined ? "hears it" : `receives ${frameAt(frame).hex} from node ${frameAt(frame).from}`,
    miss: () => "misses it",
    delay: () => "will get it later",
    crash: () => "crashes",
    restore: () => "restarts from its saved state",
    wipe: () => "restarts with nothing",
    drop: (peer) => `never got its last frames out to node ${peer}`,
  };
  const describe = ({ state, action, node, subject, previous }: Move): string => {
    const before = previous ? `${describe(previous)}; ` : "";
    const holding = describeView(mesh.historyOf(state).nodes[node].view, isAgreement);
    const news = holding !== "" && holding !== shown[node] ? ` and ${holding}` : "";
    shown[node] = holding;
    return `${before}node ${node} ${phrases[action](subject)}${news}`;
  };
  return steps.map(describe);
}

function describeView({ entries }: View, isAgreement: boolean): string {
  if (entries.length === 0) return "";
  const [{ value, tag }] = entries;
  if (isAgreement) return `decides ${value}${tag > 0 ? ` in instance ${tag}` : ""}`;
  return `holds {${entries.map((entry) => `${entry.origin}: ${entry.value}`).join(", ")}}`;
}
