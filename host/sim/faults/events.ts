import { suggest } from "../../errors.js";
import { EVENT_KEYS, type EventFields } from "../scenario/faults.js";
import { FieldError, type FieldPath } from "../scenario/parse.js";

export type FaultKind = keyof typeof EVENT_KEYS;
export type Storage = NonNullable<EventFields["storage"]>;

/** One fault of a run. Fields that its kind has no use for are 0. */
export interface Fault {
  kind: FaultKind;
  /** The node that it strikes. For a partition, one side; for a cut, from and to; for a twin, it and the original. */
  nodes: number[];
  fromUs: number;
  untilUs: number;
  /** How late frames are, how old a snapshot is, or what a clock starts at. */
  offsetUs: number;
  /** By how much a clock gains. */
  drift: number;
  storage: Storage;
}

export const faultOf = (kind: FaultKind, nodes: number[], fields: Partial<Fault> = {}): Fault => ({
  kind,
  nodes,
  fromUs: 0,
  untilUs: 0,
  offsetUs: 0,
  drift: 0,
  storage: "none",
  ...fields,
});

/** What an event takes from the rest of its scenario. */
export interface EventDefaults {
  labels: string[];
  calmAtUs: number;
  maxDelayUs: number;
  storage: Storage;
}

const KINDS = Object.keys(EVENT_KEYS) as FaultKind[];

/** Checks a scenario's event, and resolves its labels and defaults. */
export function readEvent(event: EventFields, field: FieldPath, defaults: EventDefaults): Fault {
  const kind = kindOf(event, field);
  const { calmAtUs } = defaults;
  const fromUs = event.at ?? 0;
  if (fromUs > calmAtUs) throw new FieldError([...field, "at"], "is after faults.until");
  const untilUs = Math.min(fromUs + (event.for ?? (kind === "reboot" ? 0 : Infinity)), calmAtUs);
  if (kind === "twin" && event.of === undefined) throw new FieldError([...field, "of"], "is required");

  const nodes = [event[kind], event.of ?? []].flat().map((name) => findNode(String(name), defaults, [...field, kind]));
  if (new Set(nodes).size < nodes.length) throw new FieldError([...field, kind], "names a node twice");
  const offsetUs = kind === "reboot" ? (event.age ?? fromUs / 2) : (event.by ?? defaults.maxDelayUs);
  return faultOf(kind, nodes, {
    fromUs,
    untilUs,
    offsetUs: kind === "clock" ? Math.round(event.origin ?? 0) : offsetUs,
    drift: (event.fast ?? 0) - (event.slow ?? 0),
    storage: event.storage ?? defaults.storage,
  });
}

function kindOf(event: EventFields, field: FieldPath): FaultKind {
  const kind = KINDS.find((name) => event[name] !== undefined);
  if (!kind) throw new FieldError(field, `expected one of: ${KINDS.join(", ")}`);
  const allowed: readonly string[] = EVENT_KEYS[kind];
  const [stray] =
    Object.entries(event).find(([key, value]) => value !== undefined && key !== kind && !allowed.includes(key)) ?? [];
  if (stray) throw new FieldError([...field, stray], `does not go with ${kind}, which takes: ${allowed.join(", ")}`);
  return kind;
}

function findNode(label: string, { labels }: EventDefaults, field: FieldPath): number {
  const node = labels.indexOf(label);
  if (node >= 0) return node;
  const hint = labels.length <= 30 ? ` ${suggest(label, labels)}` : "";
  throw new FieldError(field, `the network has no node "${label.slice(0, 200)}".${hint}`);
}
