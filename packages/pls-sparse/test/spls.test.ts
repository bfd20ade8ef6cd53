import { scaledError } from "@fixtures";
import { innerSplitter } from "@fixtures/inner-folds";
import { simpls, spls } from "@foldwise/pls-sparse";
import { crossValidate } from "@foldwise/validate";
import fc from "fast-check";
import { Matrix, SingularValueDecomposition, solve } from "ml-matrix";
import { expect, test } from "vitest";
import { covariances, factorData, regressOn } from "./helpers.js";

const offLoadings = (c, loadings) => Matrix.sub(c, loadings.mmul(solve(loadings, c, true)));

/** The algorithm as published, with every matrix formed. */
function plainSpls({ s, c }, { components, sparsity, deflation }) {
  const responses = [...Array(c.columns).keys()];
  let [z, active, slopes] = [c, [], null];
  for (let k = 1; k <= components; k++) {
    const outer = z.mmul(z.transpose());
    let direction = Matrix.ones(c.rows, 1);
    for (let round = 0; round < 200; round++) {
      const v = outer.mmul(outer.mmul(direction)).getColumn(0);
      const level = sparsity * Math.max(...v.map(Math.abs));
      direction = Matrix.columnVector(
        v.map((value) => Math.sign(value) * Math.max(Math.abs(value) - level, 0)),
      );
      direction.div(direction.norm());
    }
    active = [...Array(c.rows).keys()].filter((j) => active.includes(j) || direction.get(j, 0) !== 0);
    const part = { s: s.selection(active, active), c: c.selection(active, responses) };
    const weights = [];
    let rest = part.c;
    while (weights.length < Math.min(k, active.length)) {
      weights.push(
        new SingularValueDecomposition(rest.mmul(rest.transpose())).leftSingularVectors.getColumn(0),
      );
      rest = offLoadings(part.c, part.s.mmul(new Matrix(weights).transpose()));
    }
    const fitted = regressOn(new Matrix(weights).transpose(), part);
    [slopes, z] = [Matrix.zeros(c.rows, c.columns), c.clone()];
    for (const [i, j] of active.entries()) {
      slopes.setRow(j, fitted.getRow(i));
      z.setRow(j, rest.getRow(i));
    }
    if (deflation === "responses") z = Matrix.sub(c, s.mmul(slopes));
  }
  return { slopes, active };
}

test("it selects and fits as the plain algorithm does", () => {
  const shapes = fc.record({
    rows: fc.constantFrom(12, 40),
    responses: fc.constantFrom(1, 3),
    weighted: fc.boolean(),
  });
  const choices = fc.record({
    sparsity: fc.constantFrom(0.3, 0.6, 0.9),
    deflation: fc.constantFrom("responses", "loadings"),
  });
  const property = fc.property(fc.nat(), shapes, choices, (seed, shape, choice) => {
    const [data, settings] = [factorData(seed, { ...shape, variables: 15 }), { ...choice, components: 3 }];
    const [{ fitted }, expected] = [spls(settings).fit(data), plainSpls(covariances(data), settings)];
    expect(fitted.selected(3)).toEqual(expected.active);
    expect(scaledError(fitted.coefficients(3), expected.slopes)).toBeLessThan(1e-9);
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});

test("without sparsity it is SIMPLS", () => {
  const data = factorData(1);
  const [sparse, plain] = [spls({ components: 6, sparsity: 0 }), simpls({ components: 6 })].map((method) =>
    method.fit(data).fitted.pathCoefficients(),
  );
  expect(scaledError(sparse, plain)).toBeLessThan(1e-12);
});

test("each count gets the sparsity of least inner error, and the model of that sparsity", async () => {
  const data = factorData(5, { variables: 30 });
  const grid = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9];
  const options = { folds: innerSplitter(data), route: "refit" };
  const errors = [];
  for (const sparsity of grid)
    errors.push((await crossValidate(spls({ components: 4, sparsity }), data, options)).relativeError);
  const { fitted, components } = spls({ components: 4 }).fit(data);
  expect([components, spls().estimator.fitMoments]).toEqual([4, undefined]);
  for (const count of [1, 2, 3, 4]) {
    const { sparsity } = fitted.details(count);
    expect(errors[grid.indexOf(sparsity)][count]).toBeCloseTo(
      Math.min(...errors.map((path) => path[count])),
      9,
    );
    expect(fitted.coefficients(count)).toEqual(
      spls({ components: count, sparsity }).fit(data).fitted.coefficients(count),
    );
  }
});

test("the selection is described as runs along the axis", () => {
  const { x } = factorData(1, { rows: 200, variables: 14 });
  const data = {
    x: x.map((row) => row.slice(6)),
    y: x.map((row) => row[6] + row[7] + row[8] + row[11]),
    axis: [0, 1, 2, 3, 4, 5, 6, 7].map((k) => 900 + 2 * k),
  };
  const model = spls({ components: 1, sparsity: 0.5 }).fit(data);
  expect(model.describe().facts[0]).toEqual({ label: "Selected variables", value: "4 of 8: 900–904, 910" });
  expect(() => model.fitted.selected(2)).toThrow("from 1 to 1");
  expect(() => model.fitted.selected(1, 1)).toThrow("from 0 to 0");
});
