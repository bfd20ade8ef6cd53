// The solvers against NIPALS with explicit deflation, and against the algorithms as their papers print them.
import { normalRows, relativeError, scaledError, tecator } from "@fixtures";
import { createRandom } from "@foldwise/core";
import { apls, functionalPcr, functionalPls, olsDistanceBound } from "@foldwise/functional-pls";
import fc from "fast-check";
import { Matrix, solve } from "ml-matrix";
import { describe, expect, test } from "vitest";
import {
  discretise,
  identity,
  inner,
  nipals,
  normError,
  plus,
  slopeInZ,
  sum,
  unevenAxis,
  withVariances,
} from "./dense-helpers.js";

const data = tecator();
const problem = discretise(data);
const reference = nipals(problem, 20);
const scaled = (v, factor) => v.map((value) => factor * value);
const combine = (vectors, factors) =>
  vectors.reduce((b, v, j) => plus(b, factors[j], v), scaled(vectors[0], 0));

function powers({ s, times }, count) {
  const vectors = [s];
  while (vectors.length < count) vectors.push(times(vectors.at(-1)));
  return vectors;
}

function hankel(own, count) {
  const v = powers(own, count + 1);
  const kept = v.slice(0, count);
  const h = kept.map((_, j) => kept.map((other) => inner(v[j + 1], other)));
  const alpha = kept.map((other) => inner(v[0], other));
  const gamma = solve(h, Matrix.columnVector(alpha)).getColumn(0);
  return { h, alpha, gamma, slope: combine(kept, gamma) };
}

/** Modified Gram–Schmidt on the powers, under the product of their images. */
function orthonormalised(own, count, product) {
  return powers(own, count).reduce((basis, v) => {
    const u = basis.reduce((rest, psi) => plus(rest, -product(rest, psi), psi), v);
    return basis.concat([scaled(u, 1 / Math.sqrt(product(u, u)))]);
  }, []);
}

const PRINTED = {
  raw: (own, count) => hankel(own, count).slope,
  qr(own, count) {
    const v = powers(own, count);
    const columns = v.map(own.scores);
    const r = v.map(() => []);
    for (let j = 0; j < count; j++) {
      for (let i = 0; i < j; i++) {
        r[i][j] = inner(columns[i], columns[j]);
        columns[j] = plus(columns[j], -r[i][j], columns[i]);
      }
      r[j][j] = Math.sqrt(inner(columns[j], columns[j]));
      columns[j] = scaled(columns[j], 1 / r[j][j]);
    }
    const gamma = columns.map((u) => inner(u, own.response));
    for (let j = count - 1; j >= 0; j--) {
      gamma[j] /= r[j][j];
      for (let i = 0; i < j; i++) gamma[i] -= r[i][j] * gamma[j];
    }
    return combine(v, gamma);
  },
  orthonormal(own, count) {
    const basis = orthonormalised(own, count, (u, v) => inner(u, own.times(v)));
    return combine(
      basis,
      basis.map((psi) => inner(own.s, psi)),
    );
  },
  gradients({ s, times }, count) {
    let [b, g, f] = [scaled(s, 0), scaled(s, -1), s];
    for (let step = 0; step < count; step++) {
      const v = times(f);
      const length = -inner(g, f) / inner(f, v);
      [b, g] = [plus(b, length, f), plus(g, length, v)];
      f = plus(scaled(g, -1), inner(g, v) / inner(f, v), f);
    }
    return b;
  },
};

const SOLVERS = [
  ["NIPALS", (settings) => functionalPls(settings)],
  ["conjugate gradients", (settings) => functionalPls({ ...settings, solver: "conjugate-gradients" })],
  ["APLS", (settings) => apls(settings)],
];
const fits = Object.fromEntries(
  SOLVERS.map(([name, method]) => [name, method({ components: 20 }).fit(data).fitted]),
);

describe.each(SOLVERS)("%s", (name, method) => {
  test("equals explicit deflation on Tecator up to 20 components", () => {
    for (const [a, expected] of reference.entries())
      expect(normError(slopeInZ(fits[name], a + 1, data.axis), expected)).toBeLessThan(a < 10 ? 1e-8 : 1e-5);
  });

  test("equals it on random curves, tall or wide", () => {
    const property = fc.property(fc.nat(), fc.constantFrom(6, 30), (seed, size) => {
      const random = createRandom(seed);
      const own = {
        x: normalRows(random, 15, size),
        y: normalRows(random, 15, 1),
        axis: unevenAxis(random, size),
      };
      const { fitted } = method({ components: 5 }).fit(own);
      expect(normError(slopeInZ(fitted, 5, own.axis), nipals(discretise(own), 5)[4])).toBeLessThan(1e-9);
    });
    fc.assert(property, { seed: 1, numRuns: 10 });
  });

  test("gives the slopes worked by hand for S = diag(3, 2, 1)", () => {
    const x = withVariances([3, 2, 1]);
    const { fitted } = method({ components: 3, quadratureWeights: [1, 1, 1] }).fit({ x, y: x.map(sum) });
    const expected = [
      [7 / 6, 7 / 9, 7 / 18],
      [81 / 83, 92 / 83, 65 / 83],
      [1, 1, 1],
    ];
    expect(
      relativeError(
        [1, 2, 3].map((count) => fitted.slope(count).evaluate([1, 2, 3])),
        expected,
      ),
    ).toBeLessThan(1e-10);
  });

  test("reaches least squares after as many components as there are different eigenvalues", () => {
    const x = withVariances([5, 5, 2, 2, 2, 1]);
    const slope = [1, -2, 3, 0.5, 1, 4];
    const settings = { components: 5, quadratureWeights: slope.map(() => 1) };
    const { fitted } = method(settings).fit({ x, y: x.map((row) => inner(row, slope)) });
    expect(fitted.reached).toBe(3);
    expect(relativeError(fitted.slope().coefficients, slope)).toBeLessThan(1e-10);
  });
});

test("conjugate gradients have the directions of NIPALS", () => {
  const [ours, theirs] = ["conjugate gradients", "NIPALS"].map((name) => fits[name].directions());
  for (let a = 0; a < 10; a++)
    expect(scaledError(ours[a].coefficients, theirs[a].coefficients)).toBeLessThan(1e-8);
});

describe("the printed forms", () => {
  test.each([
    ["raw", 3, 1e-5],
    ["qr", 4, 1e-7],
    ["orthonormal", 4, 1e-7],
    ["gradients", 4, 1e-7],
  ])("%s agrees up to %d components, and is lost at 10", (name, most, tolerance) => {
    const error = (count) => normError(PRINTED[name](problem, count), slopeInZ(fits.APLS, count, data.axis));
    for (let count = 1; count <= most; count++) expect(error(count)).toBeLessThan(tolerance);
    expect(error(10)).toBeGreaterThan(0.1);
  });

  test("the Hankel system holds the spectral moments, and its solution filters each eigenfunction", () => {
    const theta = [3, 2, 1];
    const { h, alpha, gamma } = hankel({ s: theta, times: (v) => v.map((value, r) => theta[r] * value) }, 2);
    expect([alpha, h]).toEqual([
      [14, 36],
      [
        [36, 98],
        [98, 276],
      ],
    ]);
    const x = withVariances(theta);
    const { fitted } = apls({ components: 2, quadratureWeights: [1, 1, 1] }).fit({ x, y: x.map(sum) });
    const filtered = theta.map((value) => gamma[0] * value + gamma[1] * value ** 2);
    expect(relativeError(fitted.slope().coefficients, filtered)).toBeLessThan(1e-10);
  });
});

test("the APLS basis is orthonormal under the covariance, with nested coefficients of 0 or more", () => {
  const basis = fits.APLS.directions()
    .slice(0, 10)
    .map(({ coefficients }) => Array.from(coefficients, (value, k) => value * problem.roots[k]));
  const images = basis.map(problem.times);
  expect(
    scaledError(
      basis.map((u) => images.map((v) => inner(u, v))),
      identity(10),
    ),
  ).toBeLessThan(1e-8);
  const coefficients = fits.APLS.yLoadings.data.subarray(0, 10);
  expect(Math.min(...coefficients)).toBeGreaterThan(0);
  expect(
    scaledError(
      coefficients,
      basis.map((psi) => inner(psi, problem.s)),
    ),
  ).toBeLessThan(1e-8);
  expect(normError(combine(basis, coefficients), reference[9])).toBeLessThan(1e-8);
});

test("the weights of PCR are eigenfunctions, and APLS finds a slope made of three in three steps", () => {
  const { fitted } = functionalPcr({ components: 3 }).fit(data);
  const vectors = fitted
    .weights()
    .map(({ coefficients }) => Array.from(coefficients, (v, k) => v * problem.roots[k]));
  for (const [j, u] of vectors.entries())
    expect(normError(problem.times(u), scaled(u, fitted.scoreVariances[j]))).toBeLessThan(1e-10);
  const slope = combine(vectors, [1, -1, 1]);
  const found = apls({ components: 3 }).fit({ ...data, y: problem.scores(slope) }).fitted;
  expect(normError(slopeInZ(found, 3, data.axis), slope)).toBeLessThan(1e-8);
});

describe("the distance to least squares", () => {
  test("the bound for 1, 2, 4, 8 is that of direct minimisation, whatever the unit and with zeros left out", () => {
    const bound = olsDistanceBound([0, 1e9, 2e9, 4e9, 8e9], 5);
    expect(relativeError(bound.subarray(0, 3), [1.352941, 0.3829787, 0.05936196])).toBeLessThan(1e-6);
    expect(Math.max(bound[3], bound[4])).toBeLessThan(1e-25);
    expect(() => olsDistanceBound([1, -2], 1)).toThrow(/Eigenvalue 2 is -2/);
    expect(() => olsDistanceBound([1], 0)).toThrow(/components must be/);
  });

  test("the first two bounds follow from the eigenvalues' spread, skewness and kurtosis", () => {
    const values = [0.3, 1, 1.5, 4, 9, 9.5];
    const mean = sum(values) / 6;
    const moment = (power) => sum(values.map((value) => (value - mean) ** power)) / 6;
    const [c, g, k] = [Math.sqrt(moment(2)) / mean, moment(3) / moment(2) ** 1.5, moment(4) / moment(2) ** 2];
    const second =
      (6 * c ** 4 * (k - g * g - 1)) /
      ((k - g * g) * c ** 4 - 2 * g * c ** 3 + (k - 3) * c * c + 2 * g * c + 1);
    expect(relativeError(olsDistanceBound(values, 2), [(6 * c * c) / (1 + c * c), second])).toBeLessThan(
      1e-10,
    );
  });

  test("it is that of the fitted values, and stays below the bound", () => {
    const property = fc.property(fc.nat(), fc.constantFrom(6, 30), (seed, size) => {
      const random = createRandom(seed);
      const own = {
        x: normalRows(random, 15, size),
        y: normalRows(random, 15, 1),
        axis: unevenAxis(random, size),
      };
      const { distance, bound } = functionalPls({ components: 4, compareOls: true }).fit(own).fitted
        .olsComparison;
      const plain = discretise(own);
      const ols =
        size > 15
          ? plain.response
          : plain.scores(solve(plain.z, Matrix.columnVector(plain.response)).getColumn(0));
      expect(
        relativeError(
          distance,
          nipals(plain, 4).map((b) => normError(plain.scores(b), ols) ** 2),
        ),
      ).toBeLessThan(1e-8);
      expect(distance.every((value, a) => value <= bound[a])).toBe(true);
    });
    fc.assert(property, { seed: 1, numRuns: 10 });
  });
});
