// Zhou and Lockhart (2020), Table 1: how often the 95% interval holds the noise-free response.
import { createRandom, type DataInput, type Matrix, type Model, type Random } from "@foldwise/core";
import { drawExponential } from "@foldwise/core/statistics";
import { quadratureWeights } from "@foldwise/functional";
import { expandRows, fpcaOfRows, interpolationDesign } from "@foldwise/functional/toolkit";
import { type PleassSettings, pleass } from "@foldwise/functional-pls";
import { readDataSet } from "@foldwise/io/node";
import { toMatrix, toRows, transpose } from "@foldwise/linalg";
import { unitGrid } from "../simulation/curves.js";
import { findData } from "../simulation/find-data.js";
import { mean, meanAndDeviation } from "../simulation/replicates.js";
import type { Finding, Study, StudyContext } from "../study.js";
import { fitPleassAndPace } from "./fpls/both.js";

const GRID = unitGrid(101);
const VARIANCES = [50, 10, 1];
const NOISE_VARIANCE = 61 / 9;
const [TRAINING, TEST, REPLICATES] = [240, 60, 200];

interface Scenario {
  /** The slope's coefficients on the three eigenfunctions. */
  readonly effects: readonly number[];
  readonly law: "normal" | "exponential";
  readonly published: { readonly pleass: string; readonly pace: string };
  gate(ours: number, ofPace: number): NonNullable<Finding["gate"]>;
}

const atLeast = (least: number) => (ours: number) => ({
  text: "PLEASS no lower than published",
  met: ours >= least,
});
const SCENARIOS: Scenario[] = [
  {
    effects: [1, 1, 0],
    law: "normal",
    published: { pleass: "90.85 ± 16.08", pace: "91.40 ± 16.28" },
    gate: (ours) => ({ text: "PLEASS from 86 to 99", met: ours >= 86 && ours <= 99 }),
  },
  {
    effects: [1, 1, 0],
    law: "exponential",
    published: { pleass: "51.55 ± 32.06", pace: "53.25 ± 31.20" },
    gate: atLeast(51.55),
  },
  {
    effects: [0, 0, 1],
    law: "normal",
    published: { pleass: "68.61 ± 25.04", pace: "20.03 ± 20.36" },
    gate: (ours, ofPace) => ({
      text: "PLEASS within 15, and 20 above PACE",
      met: Math.abs(ours - 68.61) <= 15 && ours >= ofPace + 20,
    }),
  },
  {
    effects: [0, 0, 1],
    law: "exponential",
    published: { pleass: "40.60 ± 30.49", pace: "13.00 ± 16.54" },
    gate: atLeast(40.6),
  },
];

const inner = (u: readonly number[], v: readonly number[], weights = [1, 1, 1]): number =>
  u.reduce((sum, value, j) => sum + value * v[j] * weights[j], 0);

/** `shapes[g]` holds the three eigenfunctions at grid point g. */
function simulate(
  random: Random,
  shapes: number[][],
  { effects, law }: Scenario,
  count: number,
): { x: number[][]; y: number[]; signal: number[] } {
  const draw = (variance: number): number =>
    Math.sqrt(variance) * (law === "normal" ? random.normal() : drawExponential(random) - 1);
  const scores = Array.from({ length: count }, () => VARIANCES.map(draw));
  const x = scores.map((own) => {
    const read = new Set(random.permutation(GRID.length).subarray(0, 3 + random.integer(4)));
    return shapes.map((shape, g) => (read.has(g) ? inner(own, shape) + draw(NOISE_VARIANCE) : Number.NaN));
  });
  const signal = scores.map((own) => inner(own, effects));
  return { x, y: signal.map((value) => value + draw(inner(effects, effects, VARIANCES) / 9)), signal };
}

/** For each of the models that `fit` gives, the percentage covered in each replicate. */
function coverage(fit: (data: DataInput) => Model[], shapes: number[][], scenario: Scenario): number[][] {
  const random = createRandom(1);
  const replicates = Array.from({ length: REPLICATES }, () => {
    const [{ x, y }, test] = [TRAINING, TEST].map((count) => simulate(random, shapes, scenario, count));
    return fit({ x, y, axis: GRID }).map((model) => {
      const { lower, upper } = model.predictInterval(test.x);
      return (
        100 * mean(test.signal.map((value, i) => Number(value >= lower.data[i] && value <= upper.data[i])))
      );
    });
  });
  return toRows(transpose(toMatrix(replicates)));
}

/** Of log₁₀ precipitation, unsmoothed. */
async function eigenfunctions(path: string): Promise<Matrix> {
  const x = toMatrix((await readDataSet(path, { y: "latitude_n" })).data.x as Matrix);
  // As in R's fda, a day without rain counts as 0.05 mm.
  const logarithms = { ...x, data: x.data.map((value) => Math.log10(value || 0.05)) };
  const curves = expandRows(interpolationDesign(unitGrid(x.columns), GRID), logarithms);
  return fpcaOfRows(curves, { quadrature: quadratureWeights(GRID), components: 3 }).functions;
}

function trueMoments(shapes: number[][], { effects }: Scenario): Partial<PleassSettings> {
  const moments = shapes.map((shape, g) => ({
    at: GRID[g],
    mean: 0,
    covariance: shapes.map((other) => inner(shape, other, VARIANCES)),
    crossCovariance: [inner(shape, effects, VARIANCES)],
  }));
  return { moments, noiseVariance: NOISE_VARIANCE, responseMeans: [0], components: 3 };
}

async function* run(context: StudyContext): AsyncIterable<Finding | string> {
  const path = yield* findData(context, "canadian_precipitation.csv");
  if (!path) return;
  const shapes = toRows(transpose(await eigenfunctions(path)));
  const known: number[] = [];
  for (const scenario of SCENARIOS) {
    const { effects, law, published, gate } = scenario;
    const [ours, ofPace] = coverage(fitPleassAndPace, shapes, scenario);
    const informed = pleass(trueMoments(shapes, scenario));
    known.push(mean(coverage((data) => [informed.fit(data)], shapes, scenario)[0]));
    yield {
      quantity: `Coverage (%) of PLEASS; of PACE: β = ${effects[0] ? "φ₁ + φ₂" : "φ₃"}, ${law}, ${REPLICATES} replicates`,
      published: `${published.pleass}; ${published.pace}`,
      measured: `${meanAndDeviation(ours, 1)}; ${meanAndDeviation(ofPace, 1)}`,
      gate: gate(mean(ours), mean(ofPace)),
    };
  }
  yield {
    quantity: "Coverage (%) with the true moments given, in those four settings",
    published: "95 in theory",
    measured: known.map((value) => value.toFixed(1)).join(", "),
    gate: { text: "within 1.5", met: known.every((value) => Math.abs(value - 95) <= 1.5) },
  };
}

export const studies: Study[] = [{ name: "fpls-pleass-coverage", title: "PLEASS: coverage", run }];
