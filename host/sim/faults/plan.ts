import type { Protocol } from "../../runtime/protocol.js";
import type { Hardware } from "../hardware.js";
import type { Job } from "../plan.js";
import type { FaultFields } from "../scenario/faults.js";
import { FieldError, type FieldPath } from "../scenario/parse.js";
import { objectionTo } from "./assumptions.js";
import { type Fault, type FaultKind, type Storage, readEvent } from "./events.js";

const DEFAULT_DELAY_FRAMES = 100;
const DEFAULT_WINDOW_FRAMES = 400;

/** A scenario's faults, checked and with their defaults. */
export interface FaultPlan {
  fields: FaultFields;
  events: Fault[];
  /** No fault starts or lasts beyond this. */
  calmAtUs: number;
  /** Counted faults are drawn to start and end before this. */
  windowUs: number;
  maxDelayUs: number;
  storage: Storage;
}

/** The kind of fault that each rate or count causes. */
const CAUSES = {
  duplicates: "duplicate",
  delays: "delay",
  refusals: "refuse",
  stalls: "stall",
  partitions: "partition",
  oneWayLinks: "cut",
  lateJoiners: "join",
  reboots: "reboot",
  twins: "twin",
  drift: "clock",
} as const satisfies Partial<Record<keyof FaultFields, FaultKind>>;

export function planFaults(job: Job, protocol: Protocol, hardware: Hardware, faultBound: number): FaultPlan {
  const { labels } = job.topology;
  const fields = job.scenario.faults ?? {};
  const defaults = {
    calmAtUs: fields.until ?? Infinity,
    windowUs: fields.until ?? DEFAULT_WINDOW_FRAMES * hardware.frameUs,
    maxDelayUs: fields.maxDelay ?? DEFAULT_DELAY_FRAMES * hardware.frameUs,
    storage: fields.storage ?? (protocol.assumes.restarts === "with storage" ? "persisted" : "none"),
  };
  const events = (fields.events ?? []).map((event, index) =>
    readEvent(event, eventField(index), { labels, ...defaults }),
  );
  const plan = { fields, events, ...defaults };
  checkNodes(job, plan);
  if (!job.scenario.force) checkAssumptions(job, protocol, plan, faultBound);
  return plan;
}

const eventField = (index: number): FieldPath => ["faults", "events", index];

function checkNodes({ topology }: Job, { fields, events }: FaultPlan): void {
  const { labels, links } = topology;
  const most = { lateJoiners: labels.length, twins: labels.length >> 1 };
  for (const name of ["lateJoiners", "twins"] as const) {
    if ((fields[name] ?? 0) > most[name]) {
      throw new FieldError(["faults", name], `${labels.length} nodes allow at most ${most[name]}`);
    }
  }
  events.forEach(({ kind, nodes: [from, to] }, index) => {
    if (kind === "cut" && !links[from].some((link) => link.to === to)) {
      throw new FieldError([...eventField(index), kind], `there is no link from ${labels[from]} to ${labels[to]}`);
    }
  });
}

function checkAssumptions({ scenario }: Job, protocol: Protocol, plan: FaultPlan, faultBound: number): void {
  const refuse = (field: FieldPath, reason: string | undefined): void => {
    if (reason) throw new FieldError(field, `${protocol.id} ${reason}. Add --force to see it fail.`);
  };
  const onPaper = scenario.radio === "paper";
  for (const [name, kind] of Object.entries(CAUSES)) {
    if (!plan.fields[name as keyof typeof CAUSES]) continue;
    refuse(["faults", name], objectionTo(protocol, onPaper, { kind, storage: plan.storage, drift: 1, untilUs: 0 }));
  }
  const crashed = new Set<number>();
  plan.events.forEach((fault, index) => {
    const field = [...eventField(index), fault.kind];
    refuse(field, objectionTo(protocol, onPaper, fault));
    if (fault.kind === "crash" && crashed.add(fault.nodes[0]).size + scenario.crashes > faultBound) {
      refuse(field, `is set to tolerate ${faultBound} crashes (faultBound), and this is one more`);
    }
  });
}
