import { flatten, normalRows, relativeError, scaledError, tecator } from "@fixtures";
import { standardise } from "@fixtures/plain";
import { createRandom, pipeline } from "@foldwise/core";
import { preprocessorContract } from "@foldwise/core/testing";
import { toRows, transpose } from "@foldwise/linalg";
import { pls } from "@foldwise/pls";
import { fitPenalizedPca, penalizedPca } from "@foldwise/pls-penalized";
import { CholeskyDecomposition, covariance, inverse, Matrix, SingularValueDecomposition } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { metric } from "./published.js";

describe.each([{ components: 3 }, { penalty: 10, scale: "x" }])("the contract, with %j", (settings) => {
  for (const { name, run } of preprocessorContract(penalizedPca, { settings })) test(name, run);
});

/** By a dense Cholesky factor and an SVD. Directions are one a row. */
function densePca(rooted, penalized, count) {
  const back = inverse(new CholeskyDecomposition(penalized).lowerTriangularMatrix).transpose();
  const svd = new SingularValueDecomposition(rooted.mmul(back), { autoTranspose: true });
  const directions = back.mmul(svd.rightSingularVectors).transpose().to2DArray().slice(0, count);
  const signed = (row) => row.map((value) => value * Math.sign(Math.max(...row) + Math.min(...row)));
  return {
    squares: svd.diagonal.slice(0, count).map((value) => value ** 2),
    directions: directions.map(signed),
  };
}

test("directions and variances equal a dense decomposition, on random problems", () => {
  const random = createRandom(1);
  for (let trial = 0; trial < 20; trial++) {
    const [rows, variables] = [8 + random.integer(50), 5 + random.integer(50)];
    const x = normalRows(random, rows, variables);
    const weights = x.map(() => 0.2 + random.uniform());
    const axis = x[0].map((_, k) => k + 0.6 * random.uniform());
    const [penalty, scaled] = [trial % 5 && 10 ** (3 * random.uniform()), trial % 2 === 1];
    const pca = fitPenalizedPca(
      { x, weights, axis },
      { penalty, components: 4, scale: scaled ? "x" : "none" },
    );
    const { rooted, divisor } = standardise(x, weights, true, scaled);
    const { squares, directions } = densePca(rooted, metric(variables, penalty, { axis }), 4);
    const freedom = ((rows - 1) * weights.reduce((a, b) => a + b)) / rows;
    expect(
      relativeError(
        pca.variances,
        squares.map((value) => value / freedom),
      ),
    ).toBeLessThan(1e-9);
    expect(
      scaledError(
        transpose(pca.directions),
        directions.map((row) => row.map((value, k) => value / divisor[k])),
      ),
    ).toBeLessThan(1e-8);
  }
});

test("the step gives the scores, which are uncorrelated and have the stated variances", () => {
  const data = tecator();
  const pca = fitPenalizedPca(data, { penalty: 100 });
  const scores = pipeline([penalizedPca({ penalty: 100 })], pls())
    .fit(data)
    .transform(data.x).x;
  expect(scaledError(scores, pca.scores(data.x))).toBeLessThan(1e-13);
  const unit = new Matrix(toRows(scores)).divRowVector(flatten(pca.variances).map(Math.sqrt));
  expect(scaledError(covariance(unit).to2DArray(), Matrix.eye(5).to2DArray())).toBeLessThan(1e-9);
});

test("a repeated eigenvalue is found as often as it occurs", () => {
  const sizes = Array.from({ length: 60 }, (_, k) => (k < 3 ? 5 : 4 / k));
  const { variances } = fitPenalizedPca(Matrix.diag(sizes), { penalty: 0, center: "none", components: 4 });
  expect(
    relativeError(
      variances,
      [25, 25, 25, 16 / 9].map((value) => value / 59),
    ),
  ).toBeLessThan(1e-12);
});

test.each([
  [30, 60],
  [70, 40],
])("tuning brings a noisy direction nearer the truth (%i × %i)", (rows, variables) => {
  const random = createRandom(2);
  const truth = Array.from(
    { length: variables },
    (_, k) => Math.sin((2 * Math.PI * k) / variables) * Math.sqrt(2 / variables),
  );
  const x = Array.from({ length: rows }, () => 3 * random.normal()).map((score) =>
    truth.map((value) => score * value + random.normal()),
  );
  const squaredSine = ({ directions: { data } }) =>
    1 - data.reduce((sum, value, k) => sum + value * truth[k], 0) ** 2 / Math.hypot(...data) ** 2;
  const [tuned, plain] = [undefined, 0].map((penalty) => fitPenalizedPca(x, { components: 1, penalty }));
  expect(tuned.warnings).toEqual([]);
  expect(squaredSine(tuned)).toBeLessThan(0.5 * squaredSine(plain));
});

test("directions that the data do not support are zero, and reported", () => {
  const x = [1, 2, 3, 5].map((value) => [value, 3 * value, 2 * value]);
  const pca = fitPenalizedPca(x, { penalty: 1 });
  expect(pca.warnings[0].message).toMatch(/after 1 of 3/);
  expect(flatten(toRows(transpose(pca.directions)).slice(1))).toEqual([0, 0, 0, 0, 0, 0]);
  expect(flatten(fitPenalizedPca([x[0], x[0], x[0]]).variances)).toEqual([0, 0]);
  expect(() => fitPenalizedPca(x, { components: 4 })).toThrow(/penalized-pca: 4 components/);
  expect(() => pca.scores([[1, 2]])).toThrow(/2 columns/);
});

test("the step's warnings and directions reach the model", () => {
  const x = Array.from({ length: 8 }, (_, i) => [1, 2, 3, 4].map((k) => i * k));
  const method = pipeline([penalizedPca({ components: 2, penalty: 1 })], pls({ components: 1 }));
  const model = method.fit({ x, y: x.map(([a]) => a) });
  expect(model.warnings[0].message).toMatch(/^penalized-pca: The data were used up after 1 of 2/);
  expect(model.describe().charts.at(-1).series).toHaveLength(2);
});
