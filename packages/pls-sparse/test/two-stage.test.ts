import { scaledError, tecator } from "@fixtures";
import { envelopePls, simpls, twoStageSpls } from "@foldwise/pls-sparse";
import fc from "fast-check";
import { inverse, Matrix, QrDecomposition, SingularValueDecomposition } from "ml-matrix";
import { expect, test } from "vitest";
import { autoscaled, covariances, dense, factorData, regressOn } from "./helpers.js";

/** The second stage with H and Ω formed, and the package's answer to it. */
function pose(data, { components, basis = "simpls", group, entry, adaptivity = 0.5 }) {
  const moments = covariances(data);
  const first = (basis === "simpls" ? simpls : envelopePls)({ components })
    .fit(data)
    .fitted.basis(components);
  const gamma = new QrDecomposition(dense(first)).orthogonalMatrix;
  const [start, projector] = [regressOn(gamma, moments), gamma.mmul(gamma.transpose())];
  const omega = inverse(Matrix.sub(moments.sy, moments.c.transpose().mmul(start)));
  const h = projector.mmul(moments.s).mmul(projector);
  const model = twoStageSpls({
    components,
    basis,
    penalties: [entry],
    groupPenalties: [group],
    adaptivity,
  }).fit(data);
  return {
    model,
    start,
    found: dense(model.fitted.coefficients(components)),
    gradient: (b) => h.mmul(Matrix.sub(b, start)).mmul(omega).mul(2),
    thresholds: Matrix.abs(start).pow(-adaptivity).mul(entry),
    lipschitz: 2 * new SingularValueDecomposition(h).norm2 * new SingularValueDecomposition(omega).norm2,
  };
}

const soft = (value, level) => Math.sign(value) * Math.max(Math.abs(value) - level, 0);

/** How far 0 is from the subdifferential. */
function violation({ found, gradient, thresholds }, group) {
  const slopes = gradient(found).to2DArray();
  const gaps = found.to2DArray().map((row, j) => {
    const norm = Math.hypot(...row);
    const parts = row.map((b, m) =>
      b === 0
        ? soft(slopes[j][m], thresholds.get(j, m))
        : slopes[j][m] + (group * b) / norm + Math.sign(b) * thresholds.get(j, m),
    );
    return Math.hypot(...parts) - (norm === 0 ? group : 0);
  });
  return Math.max(...gaps);
}

test("the solution meets the subgradient condition", () => {
  const choices = fc.record({
    components: fc.integer({ min: 1, max: 5 }),
    basis: fc.constantFrom("simpls", "envelope"),
    group: fc.constantFrom(0, 0.0005, 0.1),
    entry: fc.constantFrom(0, 0.001, 0.05),
    adaptivity: fc.constantFrom(0.5, 1),
  });
  const property = fc.property(
    fc.nat(),
    fc.integer({ min: 1, max: 4 }),
    choices,
    (seed, responses, choice) => {
      const posed = pose(autoscaled(factorData(seed, { responses })), choice);
      expect(posed.model.warnings).toEqual([]);
      expect(violation(posed, choice.group)).toBeLessThan(1e-6);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test("it does so on Tecator too, where the loss is nearly flat", () => {
  const posed = pose(autoscaled(tecator(["water", "fat", "protein"])), {
    components: 12,
    group: 5e-5,
    entry: 1e-4,
  });
  expect(posed.model.warnings).toEqual([]);
  expect(violation(posed, 5e-5)).toBeLessThan(1e-6);
});

test("accelerated proximal gradient descent finds the same solution", () => {
  const group = 0.05;
  const { start, found, gradient, thresholds, lipschitz } = pose(autoscaled(factorData(1)), {
    components: 3,
    group,
    entry: 0.03,
  });
  let [current, ahead, run] = [start, start, 0];
  for (let round = 0; round < 4000; round++) {
    const moved = Matrix.sub(ahead, gradient(ahead).div(lipschitz)).to2DArray();
    const rows = moved.map((row, j) => row.map((value, m) => soft(value, thresholds.get(j, m) / lipschitz)));
    const next = new Matrix(
      rows.map((row) => row.map((value) => value * Math.max(0, 1 - group / lipschitz / Math.hypot(...row)))),
    );
    const step = Matrix.sub(next, current);
    run = Matrix.sub(ahead, next).dot(step) > 0 ? 0 : run + 1;
    [current, ahead] = [next, step.mul(run / (run + 3)).add(next)];
  }
  expect(scaledError(found, current)).toBeLessThan(2e-8);
});

test("B is zero exactly from the group penalty that equals the largest row of the gradient at zero", () => {
  const data = autoscaled(factorData(2));
  const at = (group) => pose(data, { components: 2, group, entry: 0 });
  const least = Math.max(
    ...at(0)
      .gradient(Matrix.zeros(10, 3))
      .to2DArray()
      .map((row) => Math.hypot(...row)),
  );
  expect([1.000001, 0.999999].map((factor) => at(factor * least).model.fitted.selected(2).length)).toEqual([
    0, 1,
  ]);
});

test("without a group penalty each response keeps its own variables, at most one a component", () => {
  const { model } = pose(autoscaled(factorData(1)), { components: 3, group: 0, entry: 0.01 });
  const sets = [0, 1, 2].map((response) => model.fitted.selected(3, response));
  for (const set of sets) expect(set.length).toBeLessThanOrEqual(3);
  expect(new Set(sets.map(String)).size).toBeGreaterThan(1);
  expect(
    model
      .describe()
      .facts.slice(0, 3)
      .map(({ label }) => label),
  ).toEqual(["Selected for y1", "Selected for y2", "Selected for y3"]);
});

test("the penalty of least BIC is chosen", () => {
  const [data, penalties] = [autoscaled(factorData(3)), [0.001, 0.3, 0.03]];
  const bics = penalties.map((entry) => {
    const { found, start, gradient } = pose(data, { components: 3, group: entry / 2, entry });
    return (
      (80 * gradient(found).dot(Matrix.sub(found, start))) / 2 +
      Math.log(80) * found.to1DArray().filter(Boolean).length
    );
  });
  const { penalty, bic } = twoStageSpls({ components: 3, penalties }).fit(data).fitted.details(3);
  expect(penalty).toBe(penalties[bics.indexOf(Math.min(...bics))]);
  expect(bic).toBeCloseTo(Math.min(...bics), 6);
});

test("responses that sum to a constant are refused", () => {
  const { x, y } = factorData(1);
  expect(() => twoStageSpls().fit({ x, y: y.map(([a, b]) => [a, b, 100 - a - b]) })).toThrow(
    /combination of the others.*spls/,
  );
});
