import { RATE, formatQuantity } from "../../units.js";
import { type Experiment, type Point, type Setting, TAUS_US, pointAt } from "./experiment.js";
import type { Estimate } from "./verdict.js";

/** One line of the paper's figures: a protocol at one rate and one number of crashes, over τ. */
export class Curve {
  constructor(
    private readonly experiment: Experiment,
    readonly setting: Omit<Setting, "tauUs">,
  ) {}

  get name(): string {
    return `${this.setting.protocol.toUpperCase()}, ${formatQuantity(this.setting.rateBps, RATE)}`;
  }

  /** The same line, but for `change`. */
  with(change: Partial<Setting>): Curve {
    return new Curve(this.experiment, { ...this.setting, ...change });
  }

  at(tauUs: number): Point {
    return pointAt(this.experiment, { ...this.setting, tauUs }) as Point;
  }

  packets(tauUs: number): Estimate {
    return this.trusted(this.at(tauUs).figures.packets);
  }

  time(tauUs: number): Estimate {
    return this.trusted(this.at(tauUs).figures.quiescenceUs);
  }

  /** The τ among `tausUs` that falls silent soonest. */
  fastestTauUs(tausUs = TAUS_US): number {
    return tausUs.reduce((best, tauUs) => (this.time(tauUs).mean < this.time(best).mean ? tauUs : best));
  }

  bestTime(): Estimate {
    return this.time(this.fastestTauUs());
  }

  /** The minimum of time is flat, so the interval spans the packets of every τ that may be the fastest. */
  packetsAtBest(): Estimate {
    const best = this.bestTime();
    const { mean, ci95 } = this.packets(this.fastestTauUs());
    const rivals = TAUS_US.filter((us) => this.time(us).mean - best.mean <= Math.hypot(this.time(us).ci95, best.ci95));
    const doubt = Math.max(...rivals.map((us) => Math.abs(Math.log(this.packets(us).mean / mean))));
    return { mean, ci95: ci95 + mean * doubt };
  }

  /** The standard deviation as an estimate of its own, taking the runs to be normally distributed. */
  deviation(figure: "packets" | "quiescenceUs", tauUs: number): Estimate {
    const { sd, ci95 } = this.at(tauUs).figures[figure];
    const { runs } = this.experiment.scenario;
    return this.trusted({ mean: sd, ci95: ci95 * Math.sqrt(runs / (2 * (runs - 1))) });
  }

  /** One run says nothing about its own error. */
  private trusted({ mean, ci95 }: Estimate): Estimate {
    return { mean, ci95: this.experiment.scenario.runs > 1 ? ci95 : Infinity };
  }
}
