import { InputError } from "../../errors.js";
import { readModule } from "../../module-files.js";
import { type Protocol, isProvisioned } from "../../runtime/protocol.js";
import { findProtocol } from "../../runtime/registry.js";
import { linksOf } from "../../sim/hardware.js";
import { type Plan, makePlan } from "../../sim/plan.js";
import { runOnce } from "../../sim/run.js";
import { FieldError, parseScenario } from "../../sim/scenario/parse.js";
import { type ScenarioInput, scenarioSchema } from "../../sim/scenario/schema.js";
import { loadTopology } from "../load-topology.js";
import { Dice } from "./dice.js";
import { drawOptions } from "./options.js";
import { type Verdict, verdictOn } from "./promise.js";
import { drawSetting } from "./setting.js";
import { drawStorm } from "./storm.js";
import { watchStrangers } from "./strangers.js";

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

/** A scenario that `simulate` runs just as the campaign does, and its plan. */
export interface Trial {
  scenario: ScenarioInput;
  plan: Plan;
}

export function judge(plan: Plan, seed: number): Verdict {
  let hasStrangers = (): boolean => false;
  const result = runOnce(plan, seed, (world) => {
    if (!isProvisioned(plan.protocol)) hasStrangers = watchStrangers(world);
  });
  return verdictOn(plan, result, result.violations.length > 0 && hasStrangers());
}

/** The trial with other values in some fields, or none. Only those are parsed: parsing takes longer than most runs. */
function amend({ scenario, plan }: Trial, changes: Partial<ScenarioInput>): Trial {
  const [input, parsed]: Record<string, unknown>[] = [{ ...scenario, ...changes }, { ...plan.scenario }];
  for (const field of Object.keys(changes) as (keyof ScenarioInput)[]) {
    parsed[field] = scenarioSchema.shape[field].parse(changes[field]);
    if (changes[field] === undefined) delete input[field];
  }
  const { topology, moduleBytes } = plan;
  return {
    scenario: input as ScenarioInput,
    plan: makePlan({ scenario: parsed as Plan["scenario"], topology, moduleBytes }),
  };
}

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
    return amend(calm, { runs: 1, seed, ...drawStorm(calm.scenario, calm.plan, dice) });
  }

  /** Throws an InputError for a scenario that is wrong, or outside the protocol's assumptions. */
  plan(input: ScenarioInput): Plan {
    const scenario = parseScenario(input);
    const links = linksOf(scenario);
    const moduleBytes = (this.modules[links] ??= readModule(this.protocol, links));
    return makePlan({ scenario, topology: this.given?.plan.topology ?? loadTopology(scenario), moduleBytes });
  }

  private trial(scenario: ScenarioInput): Trial {
    return { scenario, plan: this.plan(scenario) };
  }

  /** A setting that the protocol takes. Plans know what that is, so a new protocol needs nothing here. */
  private drawCalm(dice: Dice): Trial {
    const { protocol } = this;
    const given = { ...this.subject.given, protocol: protocol.id };
    if (given.topology !== undefined) return (this.given ??= this.trial(given as ScenarioInput));

    let drawn = drawSetting(protocol, dice, given);
    for (let draws = 1; ; draws++) {
      try {
        const calm = this.trial({ ...drawn, ...given });
        const options = drawOptions(protocol, calm.plan.frameUs, dice);
        if (Object.keys(options).length === 0) return calm;
        return amend(calm, { options: { ...options, ...given.options } });
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        // A module that refuses its configuration names no field, and the drawn MTU is the likely cause.
        const field = error instanceof FieldError ? String(error.path[0]) : "mtu";
        const isGiven = field in given;
        // Another draw may suit a given field, but none gives a protocol an option that it lacks.
        if (draws >= MAX_DRAWS * (isGiven ? 1 : 2) || (isGiven && field === "options")) throw error;
        const { [field as "mtu"]: refused, ...rest } = drawn;
        const mayDrop = refused !== undefined && !ESSENTIAL_FIELDS.includes(field) && !isGiven;
        drawn = mayDrop ? rest : drawSetting(protocol, dice, given);
      }
    }
  }
}
