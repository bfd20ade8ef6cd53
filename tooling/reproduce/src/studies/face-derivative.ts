// Zhu, Golovkine, Bargary and Simpkin (2026): 100 pairs of curves at 101 points. The truth is the plain analysis of
// each sample's exact derivatives.
import { createRandom, type Matrix, type Random } from "@foldwise/core";
import { type Fpca, fpca, jointFpca, quadratureWeights } from "@foldwise/functional";
import { rowOf, toMatrix, transpose } from "@foldwise/linalg";
import { unitGrid } from "../simulation/curves.js";
import { mean } from "../simulation/replicates.js";
import type { Finding, Gate, Study } from "../study.js";
import { columnMeans, functionError, minus, relativeIse, within } from "./face/errors.js";

const [CURVES, RUNS] = [100, 100];
const AXIS = unitGrid(101);
const WEIGHTS = quadratureWeights(AXIS);
const STEP = 1e-6;
const SETTINGS = { derivative: 1, varianceShare: 0.95 };

const SHAPES: readonly ((parameters: readonly number[], t: number) => number)[] = [
  ([a, b, c], t) => a + 5 / (c * t + 10 * b * Math.exp(-16 * t * t)),
  ([a, b, c], t) => a - Math.cos((c * t * (2 * t - Math.PI)) / 4) + 2 * Math.exp(-16 * b * t * t),
];
const [MEANS, DEVIATIONS, CORRELATION] = [[0, 0.5, 3.75], [1, 0.14, 0.7], 0.2];

function draw(random: Random, noise: number): { curves: Matrix[]; slopes: Matrix[]; spiked: boolean } {
  const samples = Array.from({ length: CURVES }, () => {
    const shared = Math.sqrt(CORRELATION) * random.normal();
    return MEANS.map(
      (centre, k) => centre + DEVIATIONS[k] * (shared + Math.sqrt(1 - CORRELATION) * random.normal()),
    );
  });
  const each = (value: (shape: (t: number) => number, t: number) => number): Matrix[] =>
    SHAPES.map((shape) => toMatrix(samples.map((own) => AXIS.map((t) => value((at) => shape(own, at), t)))));
  return {
    // The first curve falls from 5/(10b) to half within 10b/c: for b near 0, within one of the 35 knot intervals.
    spiked: samples.some(([, b, c]) => (10 * b) / c < 1 / 35),
    curves: each((shape, t) => shape(t) + noise * random.normal()),
    slopes: each((shape, t) => (shape(t + STEP) - shape(t - STEP)) / (2 * STEP)),
  };
}

/** Of components 1 and 2 in turn: the eigenvalues' relative errors, the functions' ISE, the scores' MSE over variance. */
function componentErrors(found: Fpca, truth: Fpca): number[] {
  const [scores, trueScores] = [found, truth].map((one) => transpose(one.scores));
  const errors = [0, 1].map((k) => {
    const { error, sign } = functionError(
      found.eigenfunctions[k],
      truth.eigenfunctions[k].evaluate(AXIS),
      AXIS,
      WEIGHTS,
    );
    const misses = minus(rowOf(scores, k), rowOf(trueScores, k), sign).map((miss) => miss * miss);
    return [
      Math.abs(found.eigenvalues[k] / truth.eigenvalues[k] - 1),
      error,
      mean(misses) / truth.eigenvalues[k],
    ];
  });
  return [0, 1, 2].flatMap((figure) => errors.map((own) => own[figure]));
}

/** The six component errors of the first curve, its RMISE, and the RMISE of the joint analysis. */
function simulate(noise: number): {
  gate(text: string, holds: (figures: number[]) => boolean): Gate;
  shown(from: number, to: number): string;
} {
  const random = createRandom(1);
  const runs = Array.from({ length: RUNS }, () => {
    const { curves, slopes, spiked } = draw(random, noise);
    const [first, second] = curves.map((x) => ({ x, axis: AXIS }));
    const truth = fpca({ x: slopes[0], axis: AXIS }, { method: "plain", components: 2 });
    const joint = jointFpca({ x: { first, second } }, { ...SETTINGS, curveShare: 0.95 });
    const rebuilt = joint.curves.map(({ reconstruct }) => reconstruct());
    const figures = [
      ...componentErrors(fpca(first, { derivative: 1, components: 2 }), truth),
      relativeIse([joint.curves[0].alone.reconstruct()], [slopes[0]], WEIGHTS),
      relativeIse(rebuilt, slopes, WEIGHTS),
    ];
    return { figures, spiked };
  });
  const tame = runs.filter(({ spiked }) => !spiked);
  const [all, some] = [runs, tame].map((chosen) => columnMeans(chosen.map(({ figures }) => figures)));
  const text = (values: number[]): string => values.map((value) => value.toPrecision(2)).join(", ");
  return {
    // Every run counts towards the gate. The spikes are to blame for a miss only if the other runs meet it.
    gate: (condition, holds) => ({
      text: condition,
      met: holds(all),
      limit: { page: "docs/fpca.md", explainsMiss: holds(some) },
    }),
    shown: (from, to) =>
      `${text(all.slice(from, to))} (${tame.length} runs without a spike: ${text(some.slice(from, to))})`,
  };
}

/** The same seven figures from an independent implementation in NumPy, over 30 to 40 runs. */
const NUMPY: readonly [noise: number, figures: number[]][] = [
  [0.5, [0.28, 0.28, 0.33, 0.54, 0.12, 0.55, 0.077]],
  [0.25, [0.21, 0.13, 0.09, 0.31, 0.04, 0.27, 0.035]],
  [0.1, [0.1, 0.1, 0.02, 0.05, 0.01, 0.03, 0.014]],
];
const PAPER = [0.11, 0.08, 0.03, 0.05, 0.02, 0.1, 0.03];
const FIGURES: readonly [name: string, from: number, to: number][] = [
  ["relative error of eigenvalues 1, 2", 0, 2],
  ["ISE of eigenfunctions 1, 2", 2, 4],
  ["MSE over variance of scores 1, 2", 4, 6],
  ["RMISE", 6, 7],
];

function* run(): Iterable<Finding> {
  const exact = simulate(0);
  const below = (quantity: string, published: string, at: number, limit: number): Finding => ({
    quantity: `No noise: ${quantity}`,
    published,
    measured: exact.shown(at, at + 1),
    gate: exact.gate(`below ${limit}`, (found) => found[at] < limit),
  });
  yield below("RMISE", "0.004", 6, 0.008);
  yield below("relative error of eigenvalue 1", "", 0, 0.01);
  yield below("ISE of eigenfunction 1", "", 2, 0.002);
  yield below("RMISE of the joint analysis", "0.01", 7, 0.015);
  for (const [noise, figures] of NUMPY) {
    const { gate, shown } = simulate(noise);
    for (const [name, from, to] of FIGURES) {
      const targets = figures.slice(from, to);
      yield {
        quantity: `Noise deviation ${noise}: ${name}`,
        published: noise === 0.5 ? PAPER.slice(from, to).join(", ") : "",
        measured: shown(from, to),
        gate: gate(`within 30% of ${targets.join(", ")} (NumPy)`, (found) =>
          within(found.slice(from, to), targets, 0.3),
        ),
      };
    }
    if (noise === 0.5)
      yield {
        quantity: "Noise deviation 0.5: RMISE of the joint analysis",
        published: "0.06",
        measured: shown(7, 8),
      };
  }
}

export const studies: Study[] = [{ name: "face-derivative", title: "Derivative FPCA: simulation", run }];
