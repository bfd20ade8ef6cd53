import { createRandom } from "@foldwise/core";
import { bsplineBasis, quadratureWeights } from "@foldwise/functional";
import { multiply, toMatrix, toRows, transpose } from "@foldwise/linalg";
import { cholesky, evenlySpaced, solveLowerRows } from "@foldwise/linalg/toolkit";

export const list = (length, make) => Array.from({ length }, (_, i) => make(i));
export const sum = (values) => values.reduce((total, value) => total + value, 0);
export const norm = (values) => Math.sqrt(sum(values.flat().map((value) => value * value)));
export const times = (a, b) => toRows(multiply(a, b));
export const turned = (a) => toRows(transpose(toMatrix(a, "a")));
export const combine = (a, factor, b) => a.map((row, i) => row.map((value, k) => value + factor * b[i][k]));
export const scaled = (a, factor) => a.map((row) => row.map((value) => factor * value));

/** The largest difference, as a share of the largest value expected. */
export function distance(actual, expected) {
  if (actual.length !== expected.length) return Number.POSITIVE_INFINITY;
  const most = (values) => values.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0);
  return most(Array.from(expected, (value, i) => value - actual[i])) / (most(Array.from(expected)) || 1);
}

export function centred(rows) {
  const means = turned(rows).map((column) => sum(column) / rows.length);
  return rows.map((row) => row.map((value, k) => value - means[k]));
}

/** Random walks c0, c1, … on [0, 1], of which the first two shape a scalar `y` and a `curve`. */
export function walks({ rows = 40, curves = 4, points = 16, noise = 0.1, seed = 1 } = {}) {
  const random = createRandom(seed);
  const axis = [...evenlySpaced(0, 1, points)];
  const walk = () => {
    let level = random.normal();
    return axis.map(() => {
      level += (2 * random.normal()) / Math.sqrt(points);
      return level;
    });
  };
  const x = Object.fromEntries(list(curves, (j) => [`c${j}`, { x: list(rows, walk), axis }]));
  const integral = (row, slope) => sum(row.map((value, k) => value * slope(axis[k]))) / points;
  const first = x.c0.x.map((row) => integral(row, (t) => 2 * Math.sin(4 * t)));
  const second = x.c1.x.map((row) => integral(row, (t) => 2 * t * t));
  const y = first.map((value, i) => value + second[i] + noise * random.normal());
  const curve = first.map((value, i) =>
    axis.map((t) => value * Math.cos(3 * t) + second[i] * (1 + t) + noise * random.normal()),
  );
  return { x, y, curve: { x: curve, axis }, axis, first, second, random };
}

/** Scalars of which the first three shape a curve. */
export function scalars({ rows = 40, columns = 12, points = 15, noise = 0.3, seed = 1 } = {}) {
  const random = createRandom(seed);
  const axis = [...evenlySpaced(0, 1, points)];
  const x = list(rows, () => list(columns, (k) => (1 + (k % 3)) * random.normal()));
  const effects = [(t) => Math.cos(2 * Math.PI * t), (t) => Math.sin(2 * Math.PI * t) / 2, () => 0.3];
  const y = x.map((row) =>
    axis.map((t) => 5 + sum(effects.map((effect, k) => effect(t) * row[k])) + noise * random.normal()),
  );
  return { x, y: { x: y, axis }, axis, effects };
}

/**
 * A curve's standardised features by the Cholesky root of its B-splines' Gram matrix, which are other coordinates than
 * the package's. `coordinates` takes a slope's spline coefficients to them.
 */
export function choleskyFeatures({ x, axis }, size) {
  const basis = bsplineBasis({ domain: [0, 1], size });
  const root = cholesky(basis.gram());
  const whiten = (rows) => {
    const copy = toMatrix(
      rows.map((row) => [...row]),
      "rows",
    );
    solveLowerRows(root, copy);
    return toRows(copy);
  };
  const weights = quadratureWeights(axis);
  const plain = whiten(
    times(
      centred(x).map((row) => row.map((value, k) => value * weights[k])),
      basis.evaluate(axis),
    ),
  );
  const deviation = norm(plain) / Math.sqrt(x.length);
  return {
    z: scaled(plain, 1 / deviation),
    curvature: whiten(turned(whiten(toRows(basis.gram({ derivative: 2 }))))),
    coordinates: (coefficients) => scaled(times(transpose(root), coefficients), deviation),
  };
}

export const pullOf = (z, residuals) => scaled(times(turned(z), residuals), 1 / z.length);

/** The distance from one group's optimality condition. */
export function breach(pull, values, lasso, ridge = 0) {
  const size = norm(values);
  return size === 0 ? Math.max(0, norm(pull) - lasso) : norm(combine(pull, -(ridge + lasso / size), values));
}
