// Table 2 of Liu, Li and Morris (2020, preprint): seven peaks, of which two differ between the groups in their tails alone.
import { createRandom, type DataInput, type Method, type Random } from "@foldwise/core";
import { drawInverseGamma, drawStudentT, normalCdf, normalQuantile } from "@foldwise/core/statistics";
import { functionalQuantile, pointwiseQuantile, type QuantileFitted } from "@foldwise/functional-bayes";
import { readDataSet } from "@foldwise/io/node";
import { autoregression } from "../simulation/autoregression.js";
import { unitGrid } from "../simulation/curves.js";
import { findData } from "../simulation/find-data.js";
import { mean } from "../simulation/replicates.js";
import type { Finding, Study, StudyContext } from "../study.js";

const AXIS = unitGrid(501).map((t) => 15 * t);
const CURVES = 400;
const NOISE = { variance: 9, correlation: 0.8 };
const PEAKS = [1.209, 2.938, 4.7, 7.267, 9.013, 10.545, 13.2].map((centre, k) => {
  const width = 0.145 + 0.005 * k;
  return AXIS.map((t) => Math.exp(-(((t - centre) / width) ** 2) / 2) / (width * Math.sqrt(2 * Math.PI)));
});

/** The law of a peak's height. */
interface Height {
  draw(random: Random): number;
  quantile(share: number): number;
}
const normal = (centre: number, deviation: number): Height => ({
  draw: (random) => centre + deviation * random.normal(),
  quantile: (share) => centre + deviation * normalQuantile(share),
});
const HEAVY: Height = {
  draw: (random) => 30 + 1.75 * drawStudentT(random, 2),
  quantile: (share) => 30 + (1.75 * (2 * share - 1)) / Math.sqrt(2 * share * (1 - share)),
};
const SKEWED: Height = {
  draw: (random) => 30 + drawInverseGamma(random, 1, 0.35),
  quantile: (share) => 30 - 0.35 / Math.log(share),
};
const USUAL = normal(30, 1.5);

/** For the peaks that differ, by index: their heights in the two groups. */
type Setting = Record<number, readonly [Height, Height]>;
const SETTINGS: Record<string, Setting> = {
  "heavy tails": { 2: [HEAVY, normal(30, 1)], 5: [normal(30, 1), HEAVY] },
  skewed: { 1: [SKEWED, normal(30.6, 0.4)], 5: [normal(30.5, 0.4), SKEWED] },
};

function simulate(random: Random, setting: Setting): DataInput {
  const y = autoregression(random, CURVES, AXIS.length, NOISE);
  for (let i = 0; i < CURVES; i++) {
    for (const [k, peak] of PEAKS.entries()) {
      const height = (setting[k]?.[i % 2] ?? USUAL).draw(random);
      for (let t = 0; t < AXIS.length; t++)
        y.data[i * AXIS.length + t] += height * peak[t] + (k === 0 ? 15 : 0);
    }
  }
  return { x: { group: Array.from({ length: CURVES }, (_, i) => (-1) ** i) }, y: { x: y, axis: AXIS } };
}

/** Half the difference of the groups' quantiles. The peaks lie so far apart that one at a time is enough. */
function trueEffect(setting: Setting, share: number): Float64Array {
  const effect = new Float64Array(AXIS.length);
  for (const [k, heights] of Object.entries(setting)) {
    const nodes = heights.map(({ quantile }) =>
      new Float64Array(500).map((_, j) => quantile((j + 0.5) / 500) - 30),
    );
    for (const [t, peak] of PEAKS[Number(k)].entries()) {
      if (peak < 1e-3) continue;
      const [first, second] = nodes.map((own) => {
        let [low, high] = [-40, 40];
        while (high - low > 1e-3) {
          const middle = (low + high) / 2;
          if (own.reduce((sum, node) => sum + normalCdf((middle - node * peak) / 3), 0) < share * own.length)
            low = middle;
          else high = middle;
        }
        return low;
      });
      effect[t] += (first - second) / 2;
    }
  }
  return effect;
}

/**
 * The paper keeps 2000 draws, and so does one default chain. A simultaneous band rests on the largest departures
 * among the draws, so that of a much shorter chain is too narrow.
 */
const CHAIN = { chains: 1, burnIn: 500, draws: 2000 };
const resampled = (smoothing: "none" | "bspline" | "wavelets") => (quantile: number) =>
  pointwiseQuantile({ quantile, smoothing, resamples: 100 });
const METHODS: Record<string, (quantile: number) => Method<QuantileFitted>> = {
  functional: (quantile) => functionalQuantile({ quantile, ...CHAIN }),
  "pointwise Gibbs": (quantile) => pointwiseQuantile({ quantile, inference: "gibbs", ...CHAIN }),
  bootstrap: resampled("none"),
  "bootstrap with splines": resampled("bspline"),
  "bootstrap with wavelets": resampled("wavelets"),
};

/** After the number of data sets: sensitivity and false positives in percent, IMSE and IVar; then the deviation of IMSE. Both are sums over the points. */
const ROWS = [
  ["heavy tails", 0.9, "functional", 10, [83.1, 2.71, 25.4, 4.5], 6.1],
  ["heavy tails", 0.9, "pointwise Gibbs", 4, [55.4, 0.17, 41.2, 15.0], 6.7],
  ["heavy tails", 0.9, "bootstrap", 4, [0.7, 0, 38.6, 49.6], 6.5],
  ["heavy tails", 0.9, "bootstrap with splines", 4, [20.4, 0.02, 23.9, 27.0], 6.3],
  ["heavy tails", 0.9, "bootstrap with wavelets", 4, [14.6, 0.05, 23.7, 19.7], 5.6],
  ["heavy tails", 0.8, "functional", 4, [61.5, 1.76, 14.7, 3.0], 3.4],
  ["skewed", 0.9, "functional", 10, [70.2, 2.82, 29.4, 5.0], 11.1],
] as const;

function measure(
  setting: Setting,
  truth: Float64Array,
  method: Method<QuantileFitted>,
  count: number,
): number[] {
  const random = createRandom(1);
  const sets = Array.from({ length: count }, () => {
    const effect = method.fit(simulate(random, setting)).fitted.effects().group;
    const flaggedWhere = (holds: (size: number) => boolean): number =>
      100 * mean(effect.flagged.filter((_, t) => holds(Math.abs(truth[t]))));
    return [
      flaggedWhere((size) => size >= 0.3),
      flaggedWhere((size) => size <= 0.01),
      effect.mean.reduce((sum, value, t) => sum + (value - truth[t]) ** 2, 0),
      effect.deviation.reduce((sum, value) => sum + value * value, 0),
    ];
  });
  return sets[0].map((_, k) => mean(sets.map((set) => set[k])));
}

function* simulation(): Iterable<Finding> {
  const errors: number[] = [];
  const truths: Record<string, Float64Array> = {};
  for (const [setting, quantile, name, sets, published, spread] of ROWS) {
    truths[setting + quantile] ??= trueEffect(SETTINGS[setting], quantile);
    const measured = measure(SETTINGS[setting], truths[setting + quantile], METHODS[name](quantile), sets);
    const allowed = [15, 2, 3 * spread * Math.sqrt(1 / sets + 1 / 100), 0.15 * published[3]];
    errors.push(measured[2]);
    yield {
      quantity: `Sensitivity %, false positives %, IMSE, IVar: ${name}, ${setting}, quantile ${quantile}, ${sets} data sets of ${name.startsWith("bootstrap") ? "100 resamples" : `${CHAIN.draws} draws`}`,
      published: published.join(", "),
      measured: measured.map((value, k) => value.toFixed(k === 1 ? 2 : 1)).join(", "),
      gate: {
        text: `within ${allowed.map((value) => Number(value.toFixed(1))).join(", ")}`,
        met: measured.every((value, k) => Math.abs(value - published[k]) <= allowed[k]),
      },
    };
  }
  yield {
    quantity: "IMSE of the functional model over that of pointwise Gibbs",
    published: "0.62",
    measured: (errors[0] / errors[1]).toFixed(2),
    gate: { text: "below 1", met: errors[0] < errors[1] },
  };
}

async function* real(context: StudyContext): AsyncIterable<Finding | string> {
  const path = yield* findData(context, "canadian_temperature.csv");
  if (!path) return;
  const { data } = await readDataSet(path, { yCurve: [`temperature=${path}`], covariates: ["latitude_n"] });
  const [ours, exact] = [
    functionalQuantile({ quantile: 0.25, chains: 1, burnIn: 200, draws: 400 }),
    pointwiseQuantile({ quantile: 0.25, resamples: 20 }),
  ].map((method) => method.fit(data));
  const below = mean(ours.predict(data).data.map((value, at) => Number(data.y.data[at] < value)));
  const [slope, plain] = [ours, exact].map(({ fitted }) => mean(fitted.effects().latitude_n.estimate));
  yield {
    quantity: "Lower quartile of temperature on latitude: share of values below it; mean °C for each degree",
    published: `0.25; ${plain.toFixed(3)} (exact pointwise fit)`,
    measured: `${below.toFixed(3)}; ${slope.toFixed(3)}`,
    gate: {
      text: "within 0.03; within 10%",
      met: Math.abs(below - 0.25) <= 0.03 && Math.abs(slope / plain - 1) <= 0.1,
    },
  };
}

export const studies: Study[] = [
  { name: "bayes-quantile", title: "Quantile regression: simulation", run: simulation },
  { name: "bayes-quantile-real", title: "Quantile regression: Canadian weather", run: real },
];
