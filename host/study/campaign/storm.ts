// The other half of a drawn scenario: what goes wrong, and when it stops.
import { objectionTo } from "../../sim/faults/assumptions.js";
import { drawSide } from "../../sim/faults/draw.js";
import type { FaultKind, Storage } from "../../sim/faults/events.js";
import type { Plan } from "../../sim/plan.js";
import type { ScenarioInput } from "../../sim/scenario/schema.js";
import { type Dice, timeText } from "./dice.js";

type Faults = NonNullable<ScenarioInput["faults"]>;
export type FaultEvent = NonNullable<Faults["events"]>[number];

/** Storms are as short as a first exchange or long enough to outlast many, in frame times. */
const STORM_FRAMES = { least: 5, most: 2000 };
const STORAGES: Storage[] = ["none", "persisted", "stale", "torn"];
/** A clock's count passes these in 32 bits of microseconds, signed and unsigned, and of milliseconds. */
const WRAPS_US = [2 ** 31, 2 ** 32, 2 ** 32 * 1000];
const RATES = { delays: "delay", duplicates: "duplicate", refusals: "refuse", stalls: "stall" } as const;

/**
 * Faults for the calm `plan`, within its protocol's assumptions. Each storm leaves out a random half of the kinds: with
 * all of them at once, one kind would hide what another does (Groce et al., "Swarm Testing").
 */
export function drawStorm(plan: Plan, dice: Dice): Partial<ScenarioInput> {
  const { scenario, protocol, radio, frameUs, configs } = plan;
  const longestUs = Math.min(STORM_FRAMES.most * frameUs, (scenario.duration ?? Infinity) / 4);
  const untilUs = Math.max(1, dice.scale(Math.min(STORM_FRAMES.least * frameUs, longestUs), longestUs));
  const storm = new Storm(plan, dice, untilUs);
  const mayLose = radio.kind !== "paper" && protocol.assumes.timing !== "synchronous";
  const mostCrashes = Math.min(configs[0].faultBound, configs.length - 1);
  return {
    ...dice.maybe(mayLose ? 0.6 : 0, () => ({
      loss: Math.max(scenario.loss ?? 0, dice.scale(0.03, 0.9)),
      ...dice.maybe(0.5, () => ({ lossBurst: timeText(1 + dice.scale(0.01, 1) * untilUs) })),
    })),
    ...dice.maybe(mostCrashes > 0 ? 0.5 : 0, () => ({
      crashes: dice.between(1, mostCrashes),
      // Without a window, nodes of an agreement or of rounds crash in the middle of a broadcast.
      ...dice.maybe(0.5, () => ({ crashWindow: timeText(storm.momentUs()) })),
    })),
    faults: { until: timeText(untilUs), ...storm.rates(), events: storm.events() },
  };
}

class Storm {
  constructor(
    private readonly plan: Plan,
    private readonly dice: Dice,
    private readonly untilUs: number,
  ) {}

  /** Half of them early, when most is happening. */
  momentUs(): number {
    const { dice, untilUs } = this;
    return Math.floor(0.99 * untilUs * (dice.chance(0.5) ? dice.uniform() : dice.scale(0.001, 1)));
  }

  rates(): Faults {
    const rates: Faults = {};
    for (const [name, kind] of Object.entries(RATES) as [keyof typeof RATES, FaultKind][]) {
      if (this.allows(kind) && this.dice.chance(0.35)) rates[name] = this.dice.scale(0.02, 0.6);
    }
    if (rates.delays ?? rates.duplicates ?? rates.stalls) rates.maxDelay = this.length();
    return rates;
  }

  events(): FaultEvent[] {
    const { dice, untilUs } = this;
    const { topology } = this.plan;
    const name = (node: number): string | number => {
      const label = topology.labels[node];
      return label === String(node) ? node : label;
    };
    const anyNode = (): string | number => name(dice.below(topology.labels.length));
    const at = (): FaultEvent => ({ at: timeText(this.momentUs()) });
    const span = (): FaultEvent => ({ ...at(), for: this.length() });
    const storages = STORAGES.filter((storage) => this.allows("reboot", storage));
    const hasLinks = topology.neighbours.every((ids) => ids.length > 0);

    const draws: Partial<Record<FaultKind, (() => FaultEvent) | false>> = {
      partition: hasLinks && (() => ({ partition: drawSide(topology, dice).map(name), ...span() })),
      cut:
        hasLinks &&
        (() => {
          const from = dice.below(topology.labels.length);
          return { cut: [name(from), name(dice.pick(topology.neighbours[from]))], ...span() };
        }),
      join: () => ({ join: anyNode(), ...at() }),
      delay: () => ({ delay: anyNode(), ...span(), by: this.length() }),
      duplicate: () => ({ duplicate: anyNode(), ...span(), by: this.length() }),
      refuse: () => ({ refuse: anyNode(), ...span() }),
      stall: () => ({ stall: anyNode(), ...span() }),
      reboot: () => {
        const storage = dice.pick(storages);
        return { reboot: anyNode(), ...span(), storage, ...(storage === "stale" && { age: this.length() }) };
      },
      clock: () => ({
        clock: anyNode(),
        origin: timeText(Math.max(0, dice.pick(WRAPS_US) - dice.uniform() * untilUs), true),
        ...(this.allows("clock", "none", 1) && { [dice.pick(["fast", "slow"])]: `${dice.scale(10, 1000)}ppm` }),
      }),
    };
    return (Object.keys(draws) as FaultKind[]).flatMap((kind) => {
      const draw = draws[kind];
      if (!draw || !this.allows(kind, storages[0]) || !dice.chance(kind === "reboot" ? 0.5 : 0.25)) return [];
      return Array.from({ length: dice.between(1, kind === "reboot" ? 5 : 2) }, draw);
    });
  }

  private length(): string {
    return timeText(1 + this.dice.scale(0.003, 1) * this.untilUs);
  }

  private allows(kind: FaultKind, storage: Storage = "none", drift = 0): boolean {
    const { protocol, radio } = this.plan;
    return !objectionTo(protocol, radio.kind === "paper", { kind, storage, drift, untilUs: this.untilUs });
  }
}
