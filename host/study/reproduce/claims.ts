// The claims of section IV, in its order. The paper gives them in words, so each is read here as bounds on ratios.
import { RATE, SECONDS, formatQuantity } from "../../units.js";
import { Curve } from "./curve.js";
import { type Experiment, RATES_BPS, TAUS_US } from "./experiment.js";
import { type Bounds, type Check, type Estimate, type Verdict, check, combine, ratioOf } from "./verdict.js";

const SAME: Bounds = { least: 0.9, most: 1.1 };
const SIMILAR: Bounds = { least: 0.8, most: 1.25 };
const WITHIN_DOUBLE: Bounds = { least: 0.5, most: 2 };
const LESS: Bounds = { most: 1 };
const MORE: Bounds = { least: 1 };
const CLEARLY_LESS: Bounds = { most: 0.9 };
const SLIGHTLY_MORE: Bounds = { least: 1, most: 1.25 };

/** Longer than the largest packet takes at the slowest rate, many times over. */
const LARGE_US = [1e7, 1e8];
const CRASH_WINDOW: Estimate = { mean: 1e4, ci95: 0 };
/** Where small and moderate τ end: the time of 1,000 bits. */
const moderateUs = ({ setting }: Curve): number => 1e9 / setting.rateBps;
const upToModerate = (curve: Curve): number[] => TAUS_US.filter((tauUs) => tauUs <= moderateUs(curve));

/** The four curves of one rate. */
interface Curves extends Record<"beFew" | "beMany" | "moFew" | "moMany", Curve> {
  all: Curve[];
  /** Each pair is BE and MO with the same crashes. */
  pairs: [Curve, Curve][];
}

type Comparison = [where: string, above: Estimate, below: Estimate, bounds: Bounds];

interface Claim {
  id: string;
  /** The subsection that makes it. */
  part: "IV" | "IV-A" | "IV-B" | "IV-C";
  says: string;
  /** The ratio that decides it. */
  measure: string;
  needs?: "most";
  /** Asked once for each rate. */
  compare(curves: Curves, rateBps: number): Comparison[];
}

export interface Judgement extends Pick<Claim, "id" | "part" | "says" | "measure"> {
  needs: "all" | "most";
  verdict: Verdict;
  checks: Check[];
}

const tau = (tauUs: number): string => `τ = ${formatQuantity(tauUs, SECONDS)}`;
const crashed = ({ setting }: Curve): string => `${setting.crashes} crashed`;
const named = (curve: Curve): string => `${curve.setting.protocol.toUpperCase()}, ${crashed(curve)}`;
const tenTimesFaster = (curve: Curve): Curve => curve.with({ rateBps: 10 * curve.setting.rateBps });
const isFastest = (rateBps: number): boolean => rateBps === RATES_BPS[0];

/** One figure of two curves, at each of `tausUs`. */
const between = (
  figure: "packets" | "time",
  above: Curve,
  below: Curve,
  tausUs: number[],
  bounds: Bounds,
): Comparison[] =>
  tausUs.map((tauUs) => {
    const where = above.setting.crashes === below.setting.crashes ? `${crashed(above)}, ${tau(tauUs)}` : tau(tauUs);
    return [where, above[figure](tauUs), below[figure](tauUs), bounds];
  });

const CLAIMS: Claim[] = [
  {
    id: "small-deviations",
    part: "IV",
    says: "Single runs stay close to the average.",
    measure: "standard deviation ÷ mean",
    compare: ({ all }) =>
      all.flatMap((curve) =>
        TAUS_US.flatMap((us): Comparison[] => [
          [`${named(curve)}, ${tau(us)}, packets`, curve.deviation("packets", us), curve.packets(us), { most: 0.25 }],
          [`${named(curve)}, ${tau(us)}, time`, curve.deviation("quiescenceUs", us), curve.time(us), { most: 0.25 }],
        ]),
      ),
  },
  {
    id: "systolic",
    part: "IV-A",
    says: "At large τ, the number of packets hardly depends on τ or on the data rate.",
    measure: "packets at τ = 10 s ÷ packets at 10 Mbps and τ = 100 s",
    compare: ({ all }) =>
      all.map((curve) => [named(curve), curve.packets(1e7), curve.with({ rateBps: 1e7 }).packets(1e8), SAME]),
  },
  {
    id: "be-fewer-with-few-crashes",
    part: "IV-A",
    says: "At large τ with few crashes, BE sends fewer packets than MO.",
    measure: "BE's packets ÷ MO's",
    compare: ({ beFew, moFew }) => between("packets", beFew, moFew, LARGE_US, LESS),
  },
  {
    id: "mo-fewer-with-many-crashes",
    part: "IV-A",
    says: "At large τ with many crashes, MO sends fewer packets than BE.",
    measure: "MO's packets ÷ BE's",
    compare: ({ beMany, moMany }) => between("packets", moMany, beMany, LARGE_US, LESS),
  },
  {
    id: "crashes-cost-be",
    part: "IV-A",
    says: "At large τ, BE sends slightly more packets with many crashes than with few.",
    measure: "BE's packets with many crashes ÷ with few",
    compare: ({ beFew, beMany }) => between("packets", beMany, beFew, LARGE_US, SLIGHTLY_MORE),
  },
  {
    id: "crashes-save-mo-a-third",
    part: "IV-A",
    says: "At large τ, MO sends about a third fewer packets with many crashes than with few.",
    measure: "MO's packets with many crashes ÷ with few",
    compare: ({ moFew, moMany }) => between("packets", moMany, moFew, LARGE_US, { least: 0.57, most: 0.77 }),
  },
  {
    id: "mo-levels-off",
    part: "IV-A",
    says: "Below some τ, MO's packets no longer change.",
    measure: "MO's packets at τ = 1 µs ÷ at 10 µs",
    compare: ({ pairs }) => pairs.map(([, mo]) => [crashed(mo), mo.packets(1), mo.packets(10), SAME]),
  },
  {
    id: "be-keeps-rising",
    part: "IV-A",
    says: "BE's packets keep rising as τ falls.",
    measure: "BE's packets at τ ÷ at 10 τ, for τ up to the time of 1,000 bits",
    compare: ({ pairs }) =>
      pairs.flatMap(([be]) =>
        upToModerate(be).map((us): Comparison => [
          `${crashed(be)}, ${tau(us)}`,
          be.packets(us),
          be.packets(10 * us),
          MORE,
        ]),
      ),
  },
  {
    id: "crashes-save-mo-at-slow-rates",
    part: "IV-A",
    says: "At small τ, many crashes cut MO's packets: hardly at 10 Mbps, and more at each slower rate.",
    measure: "MO's packets with many crashes ÷ with few, at τ = 1 µs",
    compare({ moFew, moMany }, rateBps) {
      if (isFastest(rateBps)) return between("packets", moMany, moFew, [1], SAME);
      const left = ratioOf(moMany.packets(1), moFew.packets(1));
      const leftIfFaster = ratioOf(tenTimesFaster(moMany).packets(1), tenTimesFaster(moFew).packets(1));
      return [
        ...between("packets", moMany, moFew, [1], LESS),
        ["÷ the same at ten times the rate", left, leftIfFaster, LESS],
      ];
    },
  },
  {
    id: "silent-before-the-crashes",
    part: "IV-A",
    says: "At 10 Mbps and τ under 100 µs, MO falls silent long before the 10 ms of crashes are over.",
    measure: "MO's time to quiescence ÷ 10 ms",
    compare: ({ moMany }, rateBps) =>
      (isFastest(rateBps) ? [1, 10] : []).map((us) => [tau(us), moMany.time(us), CRASH_WINDOW, { most: 0.5 }]),
  },
  {
    id: "mo-trades-packets-for-time",
    part: "IV-A",
    says: "At middling τ, a smaller τ costs MO packets and saves it time.",
    measure: "MO's figure with τ at the time of 1,000 bits ÷ at ten times that",
    compare: ({ pairs }) =>
      pairs.flatMap(([, mo]): Comparison[] => [
        [`${crashed(mo)}, packets`, mo.packets(moderateUs(mo)), mo.packets(10 * moderateUs(mo)), MORE],
        [`${crashed(mo)}, time`, mo.time(moderateUs(mo)), mo.time(10 * moderateUs(mo)), LESS],
      ]),
  },
  {
    id: "time-follows-the-rate",
    part: "IV-B",
    says: "At small τ, time is inverse to the data rate, while packets depend little on it.",
    measure: "the figure at τ = 1 µs ÷ the same at ten times the rate",
    compare: ({ all }, rateBps) =>
      (isFastest(rateBps) ? [] : all).flatMap((curve): Comparison[] => [
        [`${named(curve)}, time`, curve.time(1), tenTimesFaster(curve).time(1), { least: 5, most: 20 }],
        [`${named(curve)}, packets`, curve.packets(1), tenTimesFaster(curve).packets(1), WITHIN_DOUBLE],
      ]),
  },
  {
    id: "mo-mostly-faster",
    part: "IV-B",
    says: "With few crashes, MO is faster than BE for most τ.",
    measure: "MO's time ÷ BE's",
    needs: "most",
    compare: ({ beFew, moFew }) => between("time", moFew, beFew, TAUS_US, LESS),
  },
  {
    id: "be-has-the-best-time",
    part: "IV-B",
    says: "With few crashes, BE reaches the best time at every rate, but only slightly better than MO's.",
    measure: "MO's best time ÷ BE's best",
    compare: ({ beFew, moFew }) => [[crashed(beFew), moFew.bestTime(), beFew.bestTime(), SLIGHTLY_MORE]],
  },
  {
    id: "be-best-tau-follows-the-rate",
    part: "IV-B",
    says: "The τ at which BE is fastest depends on the data rate.",
    measure: "BE's time at 10 Mbps with the fastest τ of 10 kbps ÷ its best at 10 Mbps",
    compare: ({ pairs }, rateBps) =>
      (isFastest(rateBps) ? pairs : []).map(([be]) => {
        const us = be.with({ rateBps: 1e4 }).fastestTauUs();
        return [`${crashed(be)}, ${tau(us)}`, be.time(us), be.bestTime(), { least: 1.1 }];
      }),
  },
  {
    id: "mo-faster-only-at-large-tau",
    part: "IV-B",
    says: "With many crashes, MO is faster than BE only at large τ, and slightly slower at small and moderate τ.",
    measure: "MO's time ÷ BE's",
    compare: ({ beMany, moMany }) => [
      ...between("time", moMany, beMany, upToModerate(moMany), SLIGHTLY_MORE),
      ...between("time", moMany, beMany, LARGE_US, LESS),
    ],
  },
  {
    id: "be-best-just-ahead",
    part: "IV-B",
    says: "With many crashes, BE's best time is only slightly better than MO's at τ = 1 µs.",
    measure: "MO's time at τ = 1 µs ÷ BE's best",
    compare: ({ beMany, moMany }) => [[crashed(beMany), moMany.time(1), beMany.bestTime(), SLIGHTLY_MORE]],
  },
  {
    id: "times-differ-only-at-large-tau",
    part: "IV-B",
    says: "The two protocols' times differ little, except at large τ, where MO is clearly faster.",
    measure: "MO's time ÷ BE's",
    compare: ({ pairs }) =>
      pairs.flatMap(([be, mo]) => [
        ...between("time", mo, be, upToModerate(mo), SIMILAR),
        ...between("time", mo, be, LARGE_US, CLEARLY_LESS),
      ]),
  },
  {
    id: "be-keeps-its-shape",
    part: "IV-C",
    says: "BE's curves have a very similar shape with few and with many crashes.",
    measure: "BE's step from τ to 10 τ with many crashes ÷ the same step with few",
    compare: ({ beFew, beMany }) =>
      TAUS_US.slice(0, -1).flatMap((us) =>
        (["packets", "time"] as const).map((figure): Comparison => {
          const step = (curve: Curve): Estimate => ratioOf(curve[figure](10 * us), curve[figure](us));
          return [`${tau(us)}, ${figure}`, step(beMany), step(beFew), WITHIN_DOUBLE];
        }),
      ),
  },
  {
    id: "be-best-costs-more-with-crashes",
    part: "IV-C",
    says: "With many crashes, BE's best time takes slightly more packets than with few.",
    measure: "BE's packets at its fastest τ with many crashes ÷ with few",
    compare({ beFew, beMany }) {
      const [many, few] = [beMany.fastestTauUs(), beFew.fastestTauUs()];
      return [[`${tau(many)} and ${tau(few)}`, beMany.packetsAtBest(), beFew.packetsAtBest(), SLIGHTLY_MORE]];
    },
  },
  {
    id: "be-time-turns",
    part: "IV-C",
    says: "As τ falls, BE's time falls to a minimum and then rises again.",
    measure: "BE's time at either end ÷ its best between them",
    compare: ({ pairs }) =>
      pairs.flatMap(([be]) => {
        const best = be.time(be.fastestTauUs(TAUS_US.slice(1, -1)));
        return [1, 1e8].map((us): Comparison => [`${crashed(be)}, ${tau(us)}`, be.time(us), best, MORE]);
      }),
  },
  {
    id: "mo-curves-are-shorter",
    part: "IV-C",
    says: "MO's curves are much shorter than BE's, as its time too stops changing below some τ.",
    measure: "MO's time at τ = 1 µs ÷ at 10 µs, and the span of MO's packets ÷ the span of BE's",
    compare: ({ pairs }) =>
      pairs.flatMap(([be, mo]): Comparison[] => {
        const span = (curve: Curve): Estimate => ratioOf(curve.packets(1), curve.packets(1e8));
        return [
          [`${crashed(mo)}, time`, mo.time(1), mo.time(10), SAME],
          [`${crashed(mo)}, span`, span(mo), span(be), CLEARLY_LESS],
        ];
      }),
  },
  {
    id: "mo-matches-the-best-time",
    part: "IV-C",
    says: "At the smallest τ, MO's time is comparable to BE's best.",
    measure: "MO's time at τ = 1 µs ÷ BE's best",
    compare: ({ pairs }) => pairs.map(([be, mo]) => [crashed(mo), mo.time(1), be.bestTime(), { most: 1.25 }]),
  },
  {
    id: "mo-matches-packets",
    part: "IV-C",
    says: "MO then sends about as many packets as BE at its best with few crashes, and noticeably fewer with many.",
    measure: "MO's packets at τ = 1 µs ÷ BE's at its fastest τ",
    compare: ({ beFew, beMany, moFew, moMany }) => [
      [crashed(moFew), moFew.packets(1), beFew.packetsAtBest(), SIMILAR],
      [crashed(moMany), moMany.packets(1), beMany.packetsAtBest(), CLEARLY_LESS],
    ],
  },
  {
    id: "mo-is-resilient",
    part: "IV-C",
    says: "Many crashes do not make MO worse.",
    measure: "MO's figure at τ = 1 µs with many crashes ÷ with few",
    compare: ({ moFew, moMany }) => [
      ["packets", moMany.packets(1), moFew.packets(1), { most: 1.1 }],
      ["time", moMany.time(1), moFew.time(1), { most: 1.1 }],
    ],
  },
];

function curvesAt(experiment: Experiment, rateBps: number): Curves {
  const pairs = experiment.crashes.map((crashes): [Curve, Curve] => [
    new Curve(experiment, { protocol: "be", crashes, rateBps }),
    new Curve(experiment, { protocol: "mo", crashes, rateBps }),
  ]);
  const [[beFew, moFew], [beMany, moMany]] = pairs;
  return { beFew, moFew, beMany, moMany, pairs, all: pairs.flat() };
}

export const judge = (experiment: Experiment): Judgement[] =>
  CLAIMS.map(({ compare, needs = "all" as const, ...claim }): Judgement => {
    const checks = RATES_BPS.flatMap((rateBps) =>
      compare(curvesAt(experiment, rateBps), rateBps).map(([where, above, below, bounds]) =>
        check(`${formatQuantity(rateBps, RATE)}, ${where}`, ratioOf(above, below), bounds),
      ),
    );
    return { ...claim, needs, verdict: combine(checks, needs), checks };
  });
