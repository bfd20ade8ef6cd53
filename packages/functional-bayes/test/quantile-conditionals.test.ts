import { normalRows, scaledError } from "@fixtures";
import { createRandom } from "@foldwise/core";
import { drawExponential, drawInverseGamma, drawNormal } from "@foldwise/core/statistics";
import { defaultBackend, rowOf, toMatrix, zeros } from "@foldwise/linalg";
import { Matrix, solve } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { basisOf, expand, wavelets } from "../src/quantile/basis.js";
import { basisUpdate } from "../src/quantile/conditionals.js";
import { createEnvelope } from "../src/quantile/envelope.js";
import { createLatent } from "../src/quantile/latent.js";
import { initialShrinkage, updateGroups, updateLocal } from "../src/quantile/shrinkage.js";
import { sureThreshold } from "../src/quantile/smoothers.js";
import { beyondFour, deviation, jointScores, mean } from "./joint.js";

function basisNamed(basis, points) {
  const curve = { size: points, axis: new Float64Array(points).map((_, t) => -t * (10 + t)) };
  return basisOf({ curve, y: toMatrix(normalRows(createRandom(1), points, 9)) }, { basis }, defaultBackend());
}

test.each([
  ["wavelets", 32],
  ["wavelets", 37],
  ["bspline", 37],
  ["components", 37],
])("the envelope gives the dense mean and covariance for %s on %i points", (name, points) => {
  const { functions } = basisNamed(name, points);
  const size = functions.rows;
  const unit = (k) => new Float64Array(size).fill(1, k, k + 1);
  const phi = new Matrix(
    Array.from({ length: size }, (_, k) => {
      const values = new Float64Array(points);
      expand(functions, unit(k), values);
      return values;
    }),
  );
  const random = createRandom(2);
  const [weights, prior, target] = [points, size, size].map((length) =>
    new Float64Array(length).map(() => Math.exp(2 * random.normal())),
  );
  const precision = phi.mmul(Matrix.diag(weights)).mmul(phi.transpose()).add(Matrix.diag(prior));
  const envelope = createEnvelope(functions);
  envelope.factor(weights, prior);
  const drawn = (vector, noise) => {
    envelope.draw(vector, noise);
    return vector;
  };
  expect(
    scaledError(
      drawn(target.slice(), new Float64Array(size)),
      solve(precision, Matrix.columnVector(target)).to1DArray(),
    ),
  ).toBeLessThan(1e-9);
  const roots = new Matrix(Array.from({ length: size }, (_, k) => drawn(new Float64Array(size), unit(k))));
  expect(
    scaledError(roots.transpose().mmul(roots).mmul(precision).to1DArray(), Matrix.eye(size).to1DArray()),
  ).toBeLessThan(1e-9);
});

test("the envelope is a band for splines, and a small part of the triangle for wavelets", () => {
  expect(createEnvelope(basisNamed("bspline", 300).functions).entries).toBeLessThanOrEqual(4 * 100);
  expect(createEnvelope(wavelets(1024, {}).functions).entries).toBeLessThan(1024 ** 2 / 2 / 5);
});

test("the threshold is the universal one for noise, and that of least risk for a dense signal", () => {
  expect(sureThreshold(Float64Array.of(0.5, -1, 0.2, 1))).toBe(Math.sqrt(2 * Math.log(4)));
  // Σmin(x², t²) − 2·#(|x| ≤ t) at t = 0.1, 0.5, 4, 5 is −1.96, −3.24, 26.26, 33.26.
  expect(sureThreshold(Float64Array.of(4, -0.5, 0.1, -5))).toBe(0.5);
});

const TAU = 0.3;
const KAPPA = TAU * (1 - TAU);

function laplaceError(random, scale) {
  const xi = scale * drawExponential(random);
  return ((1 - 2 * TAU) / KAPPA) * xi + Math.sqrt((2 * scale * xi) / KAPPA) * drawNormal(random);
}

test("the mixture has its quantile at 0, and its scale as mean check loss", () => {
  const random = createRandom(3);
  const errors = Array.from({ length: 10000 }, () => laplaceError(random, 2));
  for (const [values, expected] of [
    [errors.map((error) => Number(error <= 0)), TAU],
    [errors.map((error) => error * (TAU - Number(error <= 0))), 2],
  ])
    expect(Math.abs(mean(values) - expected)).toBeLessThan((4 * deviation(values)) / 100);
});

describe("the joint distribution", () => {
  const [N, T] = [6, 8];
  const PRIOR = { shape: 5, scale: 4 };
  const design = toMatrix([-1, -0.5, 0, 0.5, 1, 2].map((x) => [1, x]));
  const cauchySquare = (random) => (drawNormal(random) / drawNormal(random)) ** 2;
  const LOCAL = { horseshoe: cauchySquare, lasso: (random) => 2 * drawExponential(random), ridge: () => 1 };
  const LOCAL_MEDIAN = { horseshoe: 1, lasso: 2 * Math.LN2 };

  const chainOf = (prior, basis, shrink = updateLocal) => {
    const { functions, groups } = basis;
    const updateEffects = basisUpdate(basis, prior);
    const latent = createLatent(design, T, TAU, PRIOR);
    const [y, effects] = [zeros(T, N), zeros(2, T)];
    return (random) => {
      const states = [0, 1].map((a) => {
        const state = initialShrinkage(new Float64Array(groups.length), groups);
        state.overall = drawInverseGamma(random, 5, 4);
        for (let j = 0; j < state.group.length; j++) {
          state.groupMixing[j] = drawInverseGamma(random, 0.5, 1 / state.overall);
          state.group[j] = drawInverseGamma(random, 0.5, 1 / state.groupMixing[j]);
        }
        for (const [k, j] of groups.entries()) {
          state.local[k] = LOCAL[prior](random);
          state.coefficients[k] = Math.sqrt(state.local[k] * state.group[j]) * drawNormal(random);
        }
        expand(functions, state.coefficients, rowOf(effects, a));
        return state;
      });
      for (let t = 0; t < T; t++) latent.scales[t] = drawInverseGamma(random, 5, 4);
      const share = (holds) => mean(states.map((state) => mean(holds(state))));
      return () => {
        for (let t = 0; t < T; t++) {
          for (let i = 0; i < N; i++)
            y.data[t * N + i] =
              effects.data[t] +
              design.data[2 * i + 1] * effects.data[T + t] +
              laplaceError(random, latent.scales[t]);
        }
        latent.update(y, effects, random);
        updateEffects(latent, effects, states, random);
        for (const state of states) {
          shrink(state, groups, prior, random);
          updateGroups(state, groups, random, PRIOR);
        }
        return {
          precision: mean(latent.scales.map((scale) => 1 / scale)),
          overallPrecision: mean(states.map(({ overall }) => 1 / overall)),
          smallLocal:
            prior === "ridge" ? 0 : share(({ local }) => local.map((value) => value < LOCAL_MEDIAN[prior])),
          smallGroup: share(({ group, overall }) => group.map((value) => value < overall)),
          positive: share(({ coefficients }) => coefficients.map((value) => value > 0)),
          positiveIntercept: Number(effects.data[0] > 0),
          // The median of a squared standard normal.
          smallCoefficient: share(({ coefficients, local, group }) =>
            coefficients.map((value, k) => value ** 2 < 0.454936 * local[k] * group[groups[k]]),
          ),
        };
      };
    };
  };
  const SHARED = {
    precision: 1.25,
    overallPrecision: 1.25,
    smallGroup: 0.5,
    positive: 0.5,
    positiveIntercept: 0.5,
    smallCoefficient: 0.5,
  };
  const EXPECTED = { ...SHARED, smallLocal: 0.5 };
  const haar = wavelets(T, { wavelet: "haar", levels: 2 });

  test.each([
    ["horseshoe", haar, EXPECTED],
    ["lasso", haar, EXPECTED],
    ["ridge", basisNamed("bspline", T), SHARED],
  ])("keeps its prior under the %s", (prior, basis, expected) => {
    expect(beyondFour(jointScores(chainOf(prior, basis), expected, { batches: 60, length: 25 }))).toEqual([]);
  });

  test("does not when the local scale lacks the half before its square", () => {
    const wrong = ({ coefficients, local, group }, groups, _prior, random) => {
      for (const [k, j] of groups.entries())
        local[k] = drawInverseGamma(
          random,
          1,
          1 / drawInverseGamma(random, 1, 1 + 1 / local[k]) + coefficients[k] ** 2 / group[j],
        );
    };
    expect(
      beyondFour(jointScores(chainOf("horseshoe", haar, wrong), EXPECTED, { batches: 60, length: 10 })),
    ).toContain("smallLocal");
  });
});
