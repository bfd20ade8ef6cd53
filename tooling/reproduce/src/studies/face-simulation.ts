// Xiao, Zipunnikov, Ruppert and Crainiceanu (2016), section 6: 50 curves of 3000 points, with as much noise as signal.
import { createRandom, type Matrix, type Random } from "@foldwise/core";
import { type Fpca, type FpcaOptions, fpca, quadratureWeights } from "@foldwise/functional";
import { multiply, rowOf, toMatrix } from "@foldwise/linalg";
import { normalMatrix } from "../simulation/curves.js";
import type { Finding, Study } from "../study.js";
import { columnMeans, functionError, listed, within } from "./face/errors.js";

const [CURVES, POINTS, RUNS, FEWER_RUNS] = [50, 3000, 200, 100];
const AXIS = new Float64Array(POINTS).map((_, j) => (j + 1) / POINTS);
const WEIGHTS = quadratureWeights(AXIS);
/** Covariances are compared at the midpoints of 100 equal parts. */
const COARSE = new Float64Array(100).map((_, j) => (j + 0.5) / 100);
const { PI, SQRT2, sin, cos, sqrt } = Math;

interface Case {
  readonly name: string;
  readonly variances: readonly number[];
  readonly functions: readonly ((t: number) => number)[];
  /** Without these, the curves and their covariance are sums over `functions`. */
  readonly brownian?: true;
  /** Times 100. */
  readonly published: Record<"covariance" | "functions" | "values", number[]> & {
    readonly others?: Record<"ssvd" | "s-smooth", number>;
  };
}

const CASES: readonly Case[] = [
  {
    name: "Waves",
    variances: [1, 0.5, 0.25],
    functions: [
      (t) => SQRT2 * sin(2 * PI * t),
      (t) => SQRT2 * cos(4 * PI * t),
      (t) => SQRT2 * sin(4 * PI * t),
    ],
    published: {
      covariance: [8.94],
      functions: [6.86, 11.65, 6.74],
      values: [3.99, 3.76, 5.03],
      others: { ssvd: 9.34, "s-smooth": 8.96 },
    },
  },
  {
    name: "Polynomials",
    variances: [1, 0.5, 0.25],
    functions: [
      (t) => sqrt(3) * (2 * t - 1),
      (t) => sqrt(5) * (6 * t ** 2 - 6 * t + 1),
      (t) => sqrt(7) * (20 * t ** 3 - 30 * t ** 2 + 12 * t - 1),
    ],
    published: { covariance: [8.62], functions: [6.29, 10.37, 6.08], values: [4.05, 3.81, 4.38] },
  },
  {
    name: "Brownian motion",
    variances: [0.5, 1.5, 2.5].map((turns) => (turns * PI) ** -2),
    functions: [0.5, 1.5, 2.5].map((turns) => (t) => SQRT2 * sin(turns * PI * t)),
    brownian: true,
    published: {
      covariance: [0.76],
      functions: [0.58, 4.37, 13.41],
      values: [3.55, 3.38, 4.03],
      others: { ssvd: 1.22, "s-smooth": 0.76 },
    },
  },
];

const scaledAt = ({ functions, variances }: Case, points: Float64Array): Matrix =>
  toMatrix(functions.map((one, k) => points.map((t) => sqrt(variances[k]) * one(t))));
const noiseOf = ({ brownian }: Case): number => (brownian ? 0.5 : 1.75);

function draw(design: Case, random: Random): Matrix {
  const x = design.brownian
    ? normalMatrix(random, CURVES, POINTS)
    : multiply(normalMatrix(random, CURVES, 3), scaledAt(design, AXIS));
  for (let at = 0; design.brownian && at < x.data.length; at++)
    x.data[at] = (at % POINTS ? x.data[at - 1] : 0) + x.data[at] / sqrt(POINTS);
  const deviation = sqrt(noiseOf(design));
  for (let at = 0; at < x.data.length; at++) x.data[at] += deviation * random.normal();
  return x;
}

const analyse = (x: Matrix, options?: FpcaOptions): Fpca =>
  fpca({ x, axis: AXIS }, { components: 3, ...options });

function covarianceError(design: Case, { covariance }: Fpca): number {
  const roots = scaledAt(design, COARSE);
  const sum = multiply(roots, roots, { transposeA: true }).data;
  const truth = (at: number): number =>
    design.brownian ? COARSE[Math.min(at % 100, Math.floor(at / 100))] : sum[at];
  const { data } = covariance.evaluate(COARSE, COARSE);
  return (100 * data.reduce((total, value, at) => total + (value - truth(at)) ** 2, 0)) / data.length;
}

function* complete(): Iterable<Finding> {
  for (const design of CASES) {
    const { name, published, variances } = design;
    const random = createRandom(1);
    const truths = design.functions.map((one) => AXIS.map(one));
    const others = Object.entries(published.others ?? {}) as ["ssvd" | "s-smooth", number][];
    const runs = Array.from({ length: RUNS }, () => {
      const x = draw(design, random);
      const result = analyse(x);
      return [
        covarianceError(design, result),
        ...truths.map(
          (truth, k) => 100 * functionError(result.eigenfunctions[k], truth, AXIS, WEIGHTS).error,
        ),
        ...variances.map((variance, k) => 100 * (result.eigenvalues[k] / variance - 1) ** 2),
        result.noiseVariance / noiseOf(design),
        ...others.map(([method]) => covarianceError(design, analyse(x, { method }))),
      ];
    });
    const means = columnMeans(runs);
    const row = (quantity: string, targets: number[], from: number, share?: number): Finding => {
      const measured = means.slice(from, from + targets.length);
      const gate = share
        ? { text: `within ${100 * share}%`, met: within(measured, targets, share) }
        : undefined;
      return {
        quantity: `${name}: ${quantity}`,
        published: listed(targets),
        measured: listed(measured),
        gate,
      };
    };
    yield row("100 × ISE of the covariance", published.covariance, 0, 0.25);
    yield row("100 × ISE of eigenfunctions 1–3", published.functions, 1, 0.5);
    yield row("100 × squared relative error of eigenvalues 1–3", published.values, 4, 0.5);
    yield {
      ...row("estimated over true noise variance", [1], 7, 0.03),
      published: "",
      measured: means[7].toFixed(3),
    };
    for (const [k, [method, target]] of others.entries())
      yield row(
        `100 × ISE of the covariance by ${method === "ssvd" ? "SSVD of 3 components" : "S-Smooth"}`,
        [target],
        8 + k,
      );
  }
}

function* withGaps(): Iterable<Finding> {
  const [design] = CASES;
  const random = createRandom(1);
  const length = 0.065 * POINTS;
  const runs = Array.from({ length: FEWER_RUNS }, () => {
    const x = draw(design, random);
    const whole = covarianceError(design, analyse(x));
    for (let i = 0; i < CURVES; i++) {
      for (let blocks = 1 + Math.floor(3 * random.uniform()); blocks > 0; blocks--) {
        const start = Math.floor((POINTS - length + 1) * random.uniform());
        rowOf(x, i).fill(Number.NaN, start, start + length);
      }
    }
    const result = analyse(x);
    return [
      whole,
      covarianceError(design, result),
      result.iterations,
      result.noiseVariance / noiseOf(design),
    ];
  });
  const [whole, gapped, rounds, noise] = columnMeans(runs);
  const most = Math.max(...runs.map((run) => run[2]));
  yield {
    quantity: `Waves: 100 × ISE of the covariance with gaps and without (${FEWER_RUNS} runs)`,
    published: "8.93, 8.94",
    measured: listed([gapped, whole]),
    gate: { text: "ratio below 1.1", met: gapped < 1.1 * whole },
  };
  yield {
    quantity: "Rounds, mean and most",
    published: "typically under 10",
    measured: `${rounds.toFixed(1)}, ${most}`,
    gate: { text: "at most 10", met: most <= 10 },
  };
  yield {
    quantity: "Estimated over true noise variance",
    published: "",
    measured: noise.toFixed(3),
    gate: { text: "within 3%", met: within([noise], [1], 0.03) },
  };
}

export const studies: Study[] = [
  { name: "face-simulation", title: "FACE: simulation", run: complete },
  { name: "face-gaps", title: "FACE: simulated gaps", run: withGaps },
];
