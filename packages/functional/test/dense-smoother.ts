// Random curves, and the formulas of the papers with every matrix written out.
import { createRandom } from "@foldwise/core";
import { bsplineBasis, differencePenalty } from "@foldwise/functional";
import { EigenvalueDecomposition, Matrix, solve } from "ml-matrix";

export const ml = ({ rows, columns, data }) => Matrix.from1DArray(rows, columns, data);
export const evenAxis = (points) => Array.from({ length: points }, (_, j) => j / (points - 1));
export const unevenAxis = (points) => evenAxis(points).map((t) => (t + 2 * t * t) / 3);

export const WAVES = [
  (t) => Math.SQRT2 * Math.sin(2 * Math.PI * t),
  (t) => Math.SQRT2 * Math.cos(2 * Math.PI * t),
  (t) => Math.SQRT2 * Math.sin(4 * Math.PI * t),
];
export const VARIANCES = [4, 1, 0.25];

/** The mean 5 + t, plus the waves, plus white noise. */
export function waveCurves(count, axis, noise = 0.3, seed = 1) {
  const random = createRandom(seed);
  const scores = Array.from({ length: count }, () => VARIANCES.map((v) => Math.sqrt(v) * random.normal()));
  const truth = scores.map((own) => axis.map((t) => own.reduce((sum, s, k) => sum + s * WAVES[k](t), 5 + t)));
  return { x: truth.map((row) => row.map((value) => value + noise * random.normal())), axis, truth, scores };
}

export function centred(x) {
  const y = new Matrix(x);
  return y.subRowVector(y.mean("column"));
}

/** `coefficients` = (BᵀB + Σλ·DᵀD)⁻¹Bᵀ, for `penalties` by order. */
export function denseSmoother(axis, size, penalties, degree = 3) {
  const basis = bsplineBasis({ domain: [Math.min(...axis), Math.max(...axis)], size, degree });
  const design = ml(basis.evaluate(axis));
  const system = design.transpose().mmul(design);
  for (const [order, weight] of Object.entries(penalties))
    system.add(ml(differencePenalty({ size, order: Number(order) })).mul(weight));
  const coefficients = solve(system, design.transpose());
  return { basis, coefficients, smoother: design.mmul(coefficients) };
}

export function denseGcv(y, smoother, inflation = 1) {
  const residual = Matrix.sub(y, y.mmul(smoother)).norm() ** 2 / y.size;
  return residual / (1 - (inflation * smoother.trace()) / y.columns) ** 2;
}

export const crossProducts = (y, divisor = y.rows) => y.transpose().mmul(y).div(divisor);

export const descendingEigenvalues = (symmetric) =>
  new EigenvalueDecomposition(symmetric, { assumeSymmetric: true }).realEigenvalues.sort((a, b) => b - a);

/** One row a function. */
export const valuesOf = (curves, points) => new Matrix(curves.map((curve) => [...curve.evaluate(points)]));

export const rootMeanSquare = (a, b) => Matrix.sub(a, b).norm() / Math.sqrt(new Matrix(a).size);
