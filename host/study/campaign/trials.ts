import { InputError } from "../../errors.js";
import { readModule } from "../../module-files.js";
import type { Topology } from "../../network/topology.js";
import type { Protocol } from "../../runtime/protocol.js";
import { findProtocol } from "../../runtime/registry.js";
import { linksOf } from "../../sim/hardware.js";
import type { Violation } from "../../sim/observer.js";
import { type Plan, makePlan } from "../../sim/plan.js";
import { runOnce } from "../../sim/run.js";
import { FieldError, parseScenario } from "../../sim/scenario/parse.js";
import type { ScenarioInput } from "../../sim/scenario/schema.js";
import { loadTopology } from "../load-topology.js";
import { Dice } from "./dice.js";
import { drawSetting } from "./setting.js";
import { drawStorm } from "./storm.js";

/** What a protocol with only probable delivery may fail at, now and then. */
const DELIVERY_PROPERTIES = ["gathering"];
const MAX_DRAWS = 200;
const ESSENTIAL_FIELDS = ["protocol", "topology", "radio"];

/** What a campaign is about. Plain data, so that workers can take it. */
export interface Subject {
  protocol: string;
  /** Fields that every scenario keeps. If they include a topology, only the storms are drawn. */
  given: Partial<ScenarioInput>;
  /** In place of the built modules. */
  modules?: Partial<Record<"lossless" | "lossy", Uint8Array<ArrayBuffer>>>;
}

export interface Verdict {
  violations: Violation[];
  /** Whether a protocol that does not promise it failed to deliver everything. */
  missed: boolean;
  packets: number;
}

/** Draws and judges one subject's scenarios. */
export class Trials {
  private readonly protocol: Protocol;
  private readonly modules: NonNullable<Subject["modules"]>;
  private givenPlan?: Plan;

  constructor(readonly subject: Subject) {
    this.protocol = findProtocol(subject.protocol);
    this.modules = { ...subject.modules };
  }

  /** The scenario of a seed, which `simulate` runs just as the campaign does, and its plan. */
  draw(seed: number): { scenario: ScenarioInput; plan: Plan } {
    const dice = new Dice(seed, "campaign");
    const { faults: _faults, ...given } = this.subject.given;
    const [setting, calm] = this.settle(dice, { ...given, protocol: this.protocol.id });
    const { crashes, crashWindow, ...storm } = drawStorm(calm, dice);
    const scenario = { ...(crashes && { crashes }), ...(crashWindow && { crashWindow }) };
    const whole = { ...setting, ...(setting.crashes === undefined && scenario), ...storm, runs: 1, seed };
    return { scenario: whole, plan: this.plan(whole, calm.topology) };
  }

  /** Throws an InputError for a scenario that is wrong, or outside the protocol's assumptions. */
  plan(input: ScenarioInput, topology?: Topology): Plan {
    const scenario = parseScenario(input);
    const links = linksOf(scenario);
    const moduleBytes = (this.modules[links] ??= readModule(this.protocol, links));
    return makePlan({
      scenario,
      topology: topology ?? this.givenPlan?.topology ?? loadTopology(scenario),
      moduleBytes,
    });
  }

  judge(plan: Plan, seed: number): Verdict {
    const { violations, totals } = runOnce(plan, seed);
    const mayMiss = this.protocol.assumes.delivery === "probable";
    const broken = violations.filter(({ property }) => !(mayMiss && DELIVERY_PROPERTIES.includes(property)));
    return { violations: broken, missed: mayMiss && totals.coverage < 1, packets: totals.packets };
  }

  /** A setting that the protocol takes. Plans know what that is, so a new protocol needs nothing here. */
  private settle(dice: Dice, given: Partial<ScenarioInput>): [ScenarioInput, Plan] {
    if (given.topology !== undefined) {
      return [given as ScenarioInput, (this.givenPlan ??= this.plan(given as ScenarioInput))];
    }
    let drawn = drawSetting(this.protocol, dice, given.radio);
    for (let draws = 1; ; draws++) {
      const setting = { ...drawn, ...given };
      try {
        return [setting, this.plan(setting)];
      } catch (error) {
        if (!(error instanceof InputError) || draws === MAX_DRAWS) throw error;
        // A module that refuses its configuration names no field, and the drawn MTU is the likely cause.
        const field = error instanceof FieldError ? String(error.path[0]) : "mtu";
        const { [field as "mtu"]: refused, ...rest } = drawn;
        const mayDrop = refused !== undefined && !ESSENTIAL_FIELDS.includes(field) && !(field in given);
        drawn = mayDrop ? rest : drawSetting(this.protocol, dice, given.radio);
      }
    }
  }
}
