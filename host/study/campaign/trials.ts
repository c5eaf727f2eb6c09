import { InputError } from "../../errors.js";
import { readModule } from "../../module-files.js";
import type { Topology } from "../../network/topology.js";
import type { Protocol } from "../../runtime/protocol.js";
import { findProtocol } from "../../runtime/registry.js";
import { linksOf } from "../../sim/hardware.js";
import { type Plan, makePlan } from "../../sim/plan.js";
import { runOnce } from "../../sim/run.js";
import { FieldError, parseScenario } from "../../sim/scenario/parse.js";
import type { ScenarioInput } from "../../sim/scenario/schema.js";
import { loadTopology } from "../load-topology.js";
import { Dice } from "./dice.js";
import { drawOptions } from "./options.js";
import { type Verdict, verdictOn } from "./promise.js";
import { drawSetting } from "./setting.js";
import { addStorm } from "./storm.js";

const MAX_DRAWS = 500;
const ESSENTIAL_FIELDS = ["protocol", "topology", "radio"];

/** What a campaign is about. Plain data, so that workers can take it. */
export interface Subject {
  protocol: string;
  /** Fields that every scenario keeps. If they include a topology, only the storms are drawn. */
  given: Partial<ScenarioInput>;
  /** In place of the built modules. */
  modules?: Partial<Record<"lossless" | "lossy", Uint8Array<ArrayBuffer>>>;
}

/** A scenario that `simulate` runs just as the campaign does, and its plan. */
export interface Trial {
  scenario: ScenarioInput;
  plan: Plan;
}

export const judge = (plan: Plan, seed: number): Verdict => verdictOn(plan, runOnce(plan, seed));

/** Draws one subject's scenarios. */
export class Trials {
  private readonly protocol: Protocol;
  private readonly modules: NonNullable<Subject["modules"]>;
  private given?: Trial;

  constructor(readonly subject: Subject) {
    this.protocol = findProtocol(subject.protocol);
    this.modules = { ...subject.modules };
  }

  draw(seed: number): Trial {
    const dice = new Dice(seed, "campaign");
    const calm = this.drawCalm(dice);
    const scenario = { ...addStorm(calm.scenario, calm.plan, dice), runs: 1, seed };
    return { scenario, plan: this.plan(scenario, calm.plan.topology) };
  }

  /** Throws an InputError for a scenario that is wrong, or outside the protocol's assumptions. */
  plan(input: ScenarioInput, topology = this.given?.plan.topology): Plan {
    const scenario = parseScenario(input);
    const links = linksOf(scenario);
    const moduleBytes = (this.modules[links] ??= readModule(this.protocol, links));
    return makePlan({ scenario, topology: topology ?? loadTopology(scenario), moduleBytes });
  }

  private trial(scenario: ScenarioInput, topology?: Topology): Trial {
    return { scenario, plan: this.plan(scenario, topology) };
  }

  /** A setting that the protocol takes. Plans know what that is, so a new protocol needs nothing here. */
  private drawCalm(dice: Dice): Trial {
    const { protocol } = this;
    const given = { ...this.subject.given, protocol: protocol.id };
    if (given.topology !== undefined) return (this.given ??= this.trial(given as ScenarioInput));

    let drawn = drawSetting(protocol, dice, given.radio);
    for (let draws = 1; ; draws++) {
      try {
        const calm = this.trial({ ...drawn, ...given });
        const options = drawOptions(protocol, calm.plan.frameUs, dice);
        if (Object.keys(options).length === 0) return calm;
        return this.trial({ ...calm.scenario, options: { ...options, ...given.options } }, calm.plan.topology);
      } catch (error) {
        if (!(error instanceof InputError) || draws === MAX_DRAWS) throw error;
        // A module that refuses its configuration names no field, and the drawn MTU is the likely cause.
        const field = error instanceof FieldError ? String(error.path[0]) : "mtu";
        const { [field as "mtu"]: refused, ...rest } = drawn;
        const mayDrop = refused !== undefined && !ESSENTIAL_FIELDS.includes(field) && !(field in given);
        drawn = mayDrop ? rest : drawSetting(protocol, dice, given.radio);
      }
    }
  }
}
