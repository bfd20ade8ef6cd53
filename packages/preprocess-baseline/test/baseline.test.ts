import { normalRows, scaledError, tecator } from "@fixtures";
import { createRandom, preprocess } from "@foldwise/core";
import { preprocessorContract } from "@foldwise/core/testing";
import { als, whittaker } from "@foldwise/preprocess-baseline";
import { describe, expect, test } from "vitest";
import scipy from "./fixtures/scipy.json";

const run = (step, row, axis) => [...preprocess([step], { x: [row], axis }).x.data];
const { x, axis } = tecator();

/** How far w·(x − z) = λDᵀDz, the condition for the minimum, is from holding, relative to its left side. */
function imbalance(row, residual, penalty, weightOf, at = row.map((_, k) => k)) {
  const pull = row.map(() => 0);
  for (let k = 0; k + 2 < row.length; k++) {
    const three = [k, k + 1, k + 2];
    const d = three.map((i) => three.reduce((c, j) => (j === i ? c : c / (at[i] - at[j])), 2));
    const bend = three.reduce((sum, i, j) => sum + d[j] * (row[i] - residual[i]), 0);
    for (const [j, i] of three.entries()) pull[i] += penalty * d[j] * bend;
  }
  return scaledError(
    pull,
    residual.map((r) => weightOf(r) * r),
  );
}
const asymmetric = (p) => (r) => (r > 0 ? p : 1 - p);

describe.each([
  ["als", als, asymmetric(0.01)],
  ["whittaker", whittaker, () => 1],
])("%s", (name, plugin, weightOf) => {
  for (const check of preprocessorContract(plugin)) test(check.name, check.run);

  test("matches SciPy on Tecator", () => {
    expect(scaledError(run(plugin({ penalty: 1000 }), x[0], axis), scipy[name])).toBeLessThan(1e-9);
  });

  test("finds the minimum on an uneven axis, in median steps", () => {
    const steps = axis.map((_, k) => (k < 70 ? k : 70 + (k - 70) ** 1.5));
    const residual = run(
      plugin({ penalty: 100 }),
      x[0],
      steps.map((step) => 4000 - 3 * step),
    );
    expect(imbalance(x[0], residual, 100, weightOf, steps)).toBeLessThan(1e-8);
  });

  test.each([1e-200, 1e90])("scales with spectra of size %d", (size) => {
    const residual = run(
      plugin(),
      x[0].map((value) => size * value),
    ).map((value) => value / size);
    expect(scaledError(residual, run(plugin(), x[0]))).toBeLessThan(1e-9);
  });

  test("a flat or straight spectrum leaves exact zeros", () => {
    for (const slope of [0, 0.3]) {
      expect(
        run(
          plugin(),
          axis.map((nm) => 14.62 + slope * nm),
        ).map(Math.abs),
      ).toEqual(Array(100).fill(0));
    }
  });

  test("the stiffest baseline is the weighted least-squares line", () => {
    const residual = run(plugin({ penalty: 1e12 }), x[0]);
    const baseline = x[0].map((value, k) => value - residual[k]);
    expect(
      scaledError(
        baseline,
        baseline.map((_, k) => baseline[0] + (k / 99) * (baseline[99] - baseline[0])),
      ),
    ).toBeLessThan(1e-7);
    expect(residual.reduce((sum, r) => sum + weightOf(r) * r, 0)).toBeCloseTo(0, 9);
    expect(residual.reduce((sum, r, k) => sum + (weightOf(r) * r * k) / 99, 0)).toBeCloseTo(0, 9);
  });

  test("refuses two variables, and an axis that turns back", () => {
    expect(() => run(plugin(), [1, 2])).toThrow("3 or more variables");
    expect(() => run(plugin(), [1, 2, 4], [1, 3, 2])).toThrow("only rise or only fall");
  });
});

test("als converges by default on all of Tecator", () => {
  const { data } = preprocess([als()], x).x;
  for (const [i, row] of x.entries()) {
    // λ = 1e6 magnifies the rounding of z in this check to some 1e-8, against forces near 0.01.
    expect(imbalance(row, [...data.subarray(100 * i, 100 * i + 100)], 1e6, asymmetric(0.01))).toBeLessThan(
      1e-5,
    );
  }
});

test.each([
  [[6, 4, 5, 5, 4, 2, 2], 10],
  [[-7, -12, 2, 4, 4, -6, 5], 0.1],
  [[9, -3, -10, 6, 9, 1, 3, 5, -2, 1, 11], 100],
])("als finds the minimum for %j, where plain reweighting cycles", (row, penalty) => {
  const residual = run(als({ penalty, asymmetry: 0.001 }), row);
  expect(imbalance(row, residual, penalty, asymmetric(0.001))).toBeLessThan(1e-8);
});

test("als finds the minimum for random rows and settings", () => {
  const random = createRandom(1);
  for (let trial = 0; trial < 1000; trial++) {
    const [row] = normalRows(random, 1, 4 + (trial % 30));
    const penalty = 10 ** (4 * random.uniform() - 2);
    const asymmetry = [0.001, 0.01, 0.5, 0.999][trial % 4];
    expect(
      imbalance(row, run(als({ penalty, asymmetry }), row), penalty, asymmetric(asymmetry)),
    ).toBeLessThan(1e-8);
  }
});

test("als names the row and the setting when it has not converged", () => {
  expect(() => run(als({ maxIterations: 2 }), x[0])).toThrow(
    /als, row 1: .*not converged.*Raise maxIterations/,
  );
});

test("als says so when rounding swamps the fit", () => {
  expect(() => preprocess([als({ penalty: 1e12, asymmetry: 1e-6 })], x)).toThrow("Lower penalty");
});
