// Table 2 of Scheipl, Gertheiss and Greven (2016). Its true functions are only drawn, so these are stand-ins of the
// same kinds; the paper does not state the scale of its t errors, which here have the variance that the SNR implies.
import { createRandom, type Random } from "@foldwise/core";
import { drawBeta, drawNegativeBinomial, drawStudentT } from "@foldwise/core/statistics";
import { quadratureWeights } from "@foldwise/functional";
import { functionalAdditive, type TermSpec, term } from "@foldwise/functional-additive";
import { toRows } from "@foldwise/linalg";
import { randomSplines, unitGrid } from "../simulation/curves.js";
import { mean, median, variance } from "../simulation/replicates.js";
import type { Finding, Study } from "../study.js";

const T = unitGrid(60);
const S = unitGrid(40);
const QUADRATURE = quadratureWeights(S);
const Z_95 = 1.959964;

interface Sample {
  readonly a: number;
  readonly b: number;
  readonly curve: readonly number[];
}

/** In the order of the table's columns. */
const PREDICTORS: { name: string; terms: TermSpec[]; effect(sample: Sample, t: number): number }[] = [
  { name: "intercept", terms: [], effect: () => 0 },
  {
    name: "f(x, t)",
    terms: [term.smooth("a")],
    effect: ({ a }, t) => Math.sin(2 * Math.PI * a) * Math.cos(2 * t),
  },
  {
    name: "f(x₁, x₂)",
    terms: [term.smooth("a", { and: "b", constant: true })],
    effect: ({ a, b }) => Math.cos(Math.PI * a) * Math.sin(4 * b),
  },
  {
    name: "∫x(s)β(s, t) ds",
    terms: [term.integral("curve")],
    effect: ({ curve }, t) =>
      curve.reduce((sum, value, k) => sum + 3 * QUADRATURE[k] * value * Math.cos(3 * S[k] - 2 * t), 0),
  },
];

/** `published` has the median rRIMSE and coverage of each predictor. */
const SETTINGS = [
  {
    family: "beta",
    snr: 1,
    curves: 100,
    replicates: 20,
    published: [
      [0.06, 0.97],
      [0.08, 0.98],
      [0.1, 0.97],
      [0.07, 0.96],
    ],
  },
  {
    family: "beta",
    snr: 5,
    curves: 300,
    replicates: 10,
    published: [
      [0.02, 0.94],
      [0.03, 0.96],
      [0.04, 0.93],
      [0.03, 0.95],
    ],
  },
  {
    family: "negative-binomial",
    snr: 0,
    curves: 100,
    replicates: 20,
    published: [
      [0.05, 0.97],
      [0.08, 0.97],
      [0.14, 0.97],
      [0.08, 0.96],
    ],
  },
  {
    family: "scaled-t",
    snr: 1,
    curves: 100,
    replicates: 20,
    published: [
      [0.07, 0.97],
      [0.09, 0.98],
      [0.12, 0.97],
      [0.09, 0.96],
    ],
  },
] as const;
type Setting = (typeof SETTINGS)[number];

/** The true linear predictor, and what draws a response from it. */
function truthOf(
  { family, snr }: Setting,
  raw: number[],
): { link: number[]; draw(random: Random, link: number): number } {
  if (family === "negative-binomial")
    return { link: raw, draw: (random, link) => drawNegativeBinomial(random, Math.exp(link), 0.5) };
  if (family === "scaled-t") {
    const scale = Math.sqrt(variance(raw) / snr / 3);
    return { link: raw, draw: (random, link) => link + scale * drawStudentT(random, 3) };
  }
  const [low, high] = [Math.min(...raw), Math.max(...raw)];
  const link = raw.map((value) => (3 * (value - low)) / (high - low) - 1.5);
  const means = link.map((value) => 1 / (1 + Math.exp(-value)));
  const precision = (snr * mean(means.map((value) => value * (1 - value)))) / variance(means) - 1;
  // A draw can round to an end of the range, which the family refuses.
  const inside = (value: number): number => Math.min(1 - Number.EPSILON, Math.max(Number.MIN_VALUE, value));
  return {
    link,
    draw: (random, at) =>
      inside(drawBeta(random, precision / (1 + Math.exp(-at)), precision / (1 + Math.exp(at)))),
  };
}

function replicate(
  setting: Setting,
  { terms, effect }: (typeof PREDICTORS)[number],
  seed: number,
): { error: number; coverage: number; converged: boolean } {
  const random = createRandom(seed);
  const curves = toRows(randomSplines(S, { domain: [0, 1], size: 7 })(random, setting.curves));
  const samples = curves.map((curve) => ({ curve, a: random.uniform(), b: random.uniform() }));
  // The intercept is the density of Beta(2, 7).
  const raw = samples.flatMap((sample) => Array.from(T, (t) => 56 * t * (1 - t) ** 6 + effect(sample, t)));
  const { link, draw } = truthOf(setting, raw);
  const y = {
    rows: setting.curves,
    columns: T.length,
    data: Float64Array.from(link, (at) => draw(random, at)),
  };
  const x = { a: samples.map(({ a }) => a), b: samples.map(({ b }) => b), curve: { x: curves, axis: S } };
  const intercept = term.intercept({ cyclic: true, responseBasisSize: 40 });
  const model = functionalAdditive({ family: setting.family, terms: [intercept, ...terms] }).fit({
    x,
    y: { x: y, axis: T },
  });
  const fit = model.fitted.predictGiven(model.transform({ x }).x);
  const spreads = samples.map((_, i) => variance(link.slice(i * T.length, (i + 1) * T.length)));
  const errors = link.map((value, m) => fit.link.data[m] - value);
  return {
    error: Math.sqrt(mean(errors.map((error, m) => error ** 2 / spreads[Math.floor(m / T.length)]))),
    coverage: mean(errors.map((error, m) => Number(Math.abs(error) <= Z_95 * fit.standardErrors.data[m]))),
    converged: model.fitted.converged,
  };
}

function* run(): Iterable<Finding> {
  let [fits, converged] = [0, 0];
  for (const setting of SETTINGS) {
    for (const [column, predictor] of PREDICTORS.entries()) {
      const isGated = setting === SETTINGS[0] && column === 0;
      const count = isGated ? 50 : setting.replicates;
      const results = Array.from({ length: count }, (_, seed) => replicate(setting, predictor, seed + 1));
      const [error, coverage] = [
        median(results.map((one) => one.error)),
        median(results.map((one) => one.coverage)),
      ];
      fits += count;
      converged += results.filter((one) => one.converged).length;
      const met = error >= 0.04 && error <= 0.08 && coverage >= 0.92;
      yield {
        quantity: `${setting.family}, ${setting.snr ? `SNR ${setting.snr}, ` : ""}n = ${setting.curves}, ${predictor.name}: median rRIMSE / coverage, ${count} replicates`,
        published: setting.published[column].map((value) => value.toFixed(2)).join(" / "),
        measured: `${error.toFixed(3)} / ${coverage.toFixed(3)}`,
        gate: isGated ? { text: "0.04 to 0.08 / 0.92 or more", met } : undefined,
      };
    }
  }
  yield {
    quantity: "Fits that converged",
    published: "",
    measured: `${converged} of ${fits}`,
    gate: { text: "all", met: converged === fits },
  };
}

export const studies: Study[] = [
  { name: "gfamm-simulation", title: "Functional additive models: simulation", run },
];
