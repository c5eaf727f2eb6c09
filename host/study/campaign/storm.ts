// The other half of a drawn scenario: what goes wrong, what is published meanwhile, and when both stop.
import { objectionTo } from "../../sim/faults/assumptions.js";
import { drawSide } from "../../sim/faults/draw.js";
import type { FaultKind, Storage } from "../../sim/faults/events.js";
import { type Plan, optionUs } from "../../sim/plan.js";
import type { ScenarioInput } from "../../sim/scenario/schema.js";
import { type Dice, timeText } from "./dice.js";
import { patienceUs, tickUs } from "./promise.js";

type Fields = Partial<ScenarioInput>;
type Faults = NonNullable<Fields["faults"]>;
export type FaultEvent = NonNullable<Faults["events"]>[number];

/** Most storms last from a first exchange up to the protocol's patience. In a long one, nodes give up on each other. */
const LEAST_TICKS = 10;
const LONG = { chance: 0.1, least: 1.1, most: 10 };
/** Half of the storms on a mesh with a rhythm of its own, such as reports or sleep, span up to this many beats. */
const MOST_BEATS = 8;
/** The rest is for the calm. */
const MOST_OF_TIME_LIMIT = 0.05;
const MOST_OF_A_KIND = [1, 2, 6];
const STORAGES: Storage[] = ["none", "persisted", "stale", "torn"];
/** A clock's count passes these in 32 bits of microseconds, signed and unsigned, and of milliseconds. */
const WRAPS_US = [2 ** 31, 2 ** 32, 2 ** 32 * 1000];
const RATES = { delays: "delay", duplicates: "duplicate", refusals: "refuse", stalls: "stall" } as const;

/**
 * The fields that add a storm to `setting`, whose plan is `calm`, within its protocol's assumptions. Each storm
 * leaves out most kinds of fault: with all at once, one would hide what another does (Groce et al., "Swarm Testing").
 */
export function drawStorm(setting: ScenarioInput, calm: Plan, dice: Dice): Fields {
  const storm = new Storm(calm, dice);
  const until = timeText(storm.untilUs);
  const events = [...(setting.faults?.events ?? []), ...storm.events()];
  return {
    // The run goes on until the mesh has settled, however long that takes.
    duration: undefined,
    ...storm.loss(),
    ...(setting.crashes === undefined && storm.crashes()),
    ...(calm.protocol.problem === "latest" && { workload: { ...(setting.workload ?? storm.workload()), until } }),
    faults: { until, ...storm.rates(), ...setting.faults, events },
  };
}

class Storm {
  readonly untilUs: number;

  constructor(
    private readonly plan: Plan,
    private readonly dice: Dice,
  ) {
    // The scenario's own events must fit, whatever rounding does to the length.
    const timesUs = plan.faults.events.flatMap(({ fromUs, untilUs }) => [fromUs, untilUs]).filter(Number.isFinite);
    const drawnUs = Math.min(this.drawLengthUs(), MOST_OF_TIME_LIMIT * plan.scenario.limits.time);
    this.untilUs = plan.scenario.faults?.until ?? Math.max(1, drawnUs, 1.01 * Math.max(0, ...timesUs));
  }

  loss(): Fields | undefined {
    const { dice } = this;
    const { scenario, radio } = this.plan;
    return dice.maybe(radio.kind === "paper" ? 0 : 0.6, () => ({
      loss: Math.max(scenario.loss ?? 0, dice.scale(0.03, 0.9)),
      ...dice.maybe(scenario.lossBurst ? 0 : 0.5, () => ({ lossBurst: this.length() })),
    }));
  }

  crashes(): Fields | undefined {
    const { dice } = this;
    const { configs, faults } = this.plan;
    const most = faults.events.some(({ kind }) => kind === "crash") ? 0 : configs[0].faultBound;
    return dice.maybe(most > 0 ? 0.5 : 0, () => ({
      crashes: dice.between(1, most),
      // Without a window, nodes of an agreement or of rounds crash in the middle of a broadcast.
      ...dice.maybe(0.5, () => ({ crashWindow: this.moment() })),
    }));
  }

  workload(): Fields["workload"] {
    const { dice, untilUs } = this;
    const publish = (): { node: string | number; at: string } => ({ node: this.anyNode(), at: this.moment() });
    return {
      ...dice.maybe(0.25, () => ({ onBoot: false })),
      ...dice.maybe(0.4, () => ({ changeEvery: timeText(1 + untilUs / dice.scale(2, 60)) })),
      // Enough of them to carry a version past one byte.
      ...dice.maybe(0.05, () => ({ reportEvery: timeText(1 + untilUs / dice.scale(2, 400)), spread: this.length() })),
      publishes: Array.from({ length: dice.between(1, 6) }, publish),
    };
  }

  rates(): Faults {
    const { dice } = this;
    const rates: Faults = { ...dice.maybe(0.25, () => ({ counterWrap: Math.round(dice.scale(1, 30)) })) };
    for (const [name, kind] of Object.entries(RATES) as [keyof typeof RATES, FaultKind][]) {
      if (this.allows(kind) && dice.chance(0.35)) rates[name] = dice.scale(0.05, 0.9);
    }
    if (rates.delays ?? rates.duplicates ?? rates.stalls) rates.maxDelay = this.length();
    return rates;
  }

  events(): FaultEvent[] {
    const { dice, untilUs } = this;
    const { topology } = this.plan;
    // Faults that are there from the start keep a quick protocol from finishing before the storm has begun.
    const span = (): FaultEvent => ({ ...dice.maybe(0.7, () => ({ at: this.moment() })), for: this.length() });
    const mostOfAKind = dice.pick(MOST_OF_A_KIND);
    const storages = STORAGES.filter((storage) => this.allows("reboot", storage));
    const hasLinks = topology.neighbours.every((ids) => ids.length > 0);
    const link = (): [string | number, string | number] => {
      const from = dice.below(topology.labels.length);
      return [this.name(from), this.name(dice.pick(topology.neighbours[from]))];
    };

    const draws: Partial<Record<FaultKind, (() => FaultEvent) | false>> = {
      partition: hasLinks && (() => ({ partition: drawSide(topology, dice).map((id) => this.name(id)), ...span() })),
      cut: hasLinks && (() => ({ cut: link(), ...span() })),
      join: () => ({ join: this.anyNode(), at: this.moment() }),
      delay: () => ({ delay: this.anyNode(), ...span(), by: this.length() }),
      duplicate: () => ({ duplicate: this.anyNode(), ...span(), by: this.length() }),
      refuse: () => ({ refuse: this.anyNode(), ...span() }),
      stall: () => ({ stall: this.anyNode(), ...span() }),
      reboot: () => {
        const storage = dice.pick(storages);
        // Half are over at once, so that frames of the life before are still in the air.
        const down = { at: this.moment(), ...dice.maybe(0.5, () => ({ for: this.length() })) };
        return { reboot: this.anyNode(), ...down, storage, ...(storage === "stale" && { age: this.length() }) };
      },
      clock: () => ({
        clock: this.anyNode(),
        origin: timeText(Math.max(0, dice.pick(WRAPS_US) - dice.uniform() * untilUs), true),
        ...(this.allows("clock", "none", 1) && { [dice.pick(["fast", "slow"])]: `${dice.scale(1, 100)}ppm` }),
      }),
    };
    return (Object.keys(draws) as FaultKind[]).flatMap((kind) => {
      const draw = draws[kind];
      if (!draw || !this.allows(kind, storages[0]) || !dice.chance(kind === "reboot" ? 0.5 : 0.25)) return [];
      return Array.from({ length: dice.between(1, kind === "reboot" ? mostOfAKind + 3 : mostOfAKind) }, draw);
    });
  }

  private drawLengthUs(): number {
    const { dice, plan } = this;
    const { reportEvery = 0, changeEvery = 0 } = plan.scenario.workload ?? {};
    const beatUs = Math.max(reportEvery, changeEvery, optionUs(plan, "period"));
    if (beatUs > 0 && dice.chance(0.5)) return dice.scale(1, MOST_BEATS) * beatUs;
    if (dice.chance(LONG.chance)) return dice.scale(LONG.least, LONG.most) * patienceUs(plan);
    return dice.scale(LEAST_TICKS * tickUs(plan), 0.9 * patienceUs(plan));
  }

  /** Half of them early, when most is happening. */
  private moment(): string {
    const { dice, untilUs } = this;
    return timeText(Math.floor(0.99 * untilUs * (dice.chance(0.5) ? dice.uniform() : dice.scale(0.001, 1))));
  }

  private length(): string {
    const { dice, untilUs } = this;
    return timeText(1 + untilUs * (dice.chance(0.5) ? dice.uniform() : dice.scale(0.003, 1)));
  }

  private anyNode(): string | number {
    return this.name(this.dice.below(this.plan.configs.length));
  }

  private name(node: number): string | number {
    const label = this.plan.topology.labels[node];
    return label === String(node) ? node : label;
  }

  private allows(kind: FaultKind, storage: Storage = "none", drift = 0): boolean {
    const { protocol, radio } = this.plan;
    return !objectionTo(protocol, radio.kind === "paper", { kind, storage, drift, untilUs: this.untilUs });
  }
}
