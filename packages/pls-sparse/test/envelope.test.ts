import { normalRows, scaledError } from "@fixtures";
import { createRandom } from "@foldwise/core";
import { envelopePls, eSpls, meSpls, simpls } from "@foldwise/pls-sparse";
import { determinant, inverse, Matrix, QrDecomposition } from "ml-matrix";
import { expect, test } from "vitest";
import { covariances, dense, factorData, regressOn } from "./helpers.js";

const orthonormal = (matrix) => new QrDecomposition(matrix).orthogonalMatrix;

function objectiveOf({ s, c, sy }) {
  const [m, precision] = [Matrix.sub(s, c.mmul(inverse(sy)).mmul(c.transpose())), inverse(s)];
  const logForm = (g, w) => Math.log(determinant(g.transpose().mmul(w).mmul(g)));
  return (g) => logForm(g, m) + logForm(g, precision) - 2 * logForm(g, Matrix.eye(s.rows));
}

function finiteGradient(objective, basis) {
  const at = (j, l, step) => objective(basis.clone().set(j, l, basis.get(j, l) + step));
  return new Matrix(
    basis.to2DArray().map((row, j) => row.map((_, l) => (at(j, l, 1e-5) - at(j, l, -1e-5)) / 2e-5)),
  );
}

test("rows with the exact moments of an envelope model give its coefficients", () => {
  const random = createRandom(1);
  const normal = (rows, columns) => new Matrix(normalRows(random, rows, columns));
  const white = orthonormal(normal(40, 10).center("column"));
  const axes = orthonormal(normal(8, 8));
  const x = white.subMatrix(0, 39, 0, 7).mulRowVector([1, 0.5, 3, 4, 2, 0.2, 0.7, 5]).mmul(axes.transpose());
  const truth = axes.subMatrixColumn([0, 1, 2]).mmul(normal(3, 2));
  const y = x.mmul(truth).add(white.subMatrixColumn([8, 9]));
  expect(
    scaledError(envelopePls({ components: 3 }).fit({ x, y }).fitted.coefficients(3), truth),
  ).toBeLessThan(1e-10);
});

test.each([1, 2, 3])(
  "finite differences find no slope at the envelope, which beats SIMPLS's span, seed %i",
  (seed) => {
    const data = factorData(seed, { variables: 8, responses: seed, weighted: true });
    const moments = covariances(data);
    const objective = objectiveOf(moments);
    const [{ fitted }, start] = [envelopePls, simpls].map((plugin) => plugin({ components: 4 }).fit(data));
    for (const count of [1, 2, 4]) {
      const basis = dense(fitted.basis(count));
      expect(finiteGradient(objective, basis).norm()).toBeLessThan(1e-6);
      expect(fitted.details(count).objective).toBeCloseTo(objective(basis), 10);
      expect(objective(basis)).toBeLessThan(objective(dense(start.fitted.basis(count))));
      expect(scaledError(fitted.coefficients(count), regressOn(basis, moments))).toBeLessThan(1e-11);
    }
  },
);

test("a response that is a combination of the others changes nothing", () => {
  const data = factorData(1, { responses: 2 });
  const closed = { ...data, y: data.y.map(([a, b]) => [a, b, 100 - a - b]) };
  const [plain, extended] = [data, closed].map((one) =>
    envelopePls({ components: 2 }).fit(one).fitted.basis(2),
  );
  expect(scaledError(extended, plain)).toBeLessThan(1e-7);
});

test("as the penalty vanishes, both sparse envelopes become the envelope", () => {
  const data = factorData(1);
  const expected = envelopePls({ components: 3 }).fit(data).fitted.pathCoefficients();
  for (const plugin of [eSpls, meSpls]) {
    for (const penalty of [0, 1e-12])
      expect(
        scaledError(plugin({ components: 3, penalty }).fit(data).fitted.pathCoefficients(), expected),
      ).toBeLessThan(1e-7);
  }
});

test.each([1, 2, 3])("E-SPLS meets its optimality conditions and drops noise variables, seed %i", (seed) => {
  const [data, penalty] = [factorData(seed, { rows: 300 }), 0.01];
  const { fitted, warnings } = eSpls({ components: 3, penalty }).fit(data);
  const envelope = dense(envelopePls({ components: 3 }).fit(data).fitted.basis(3));
  const basis = dense(fitted.basis(3));
  const gradient = finiteGradient(objectiveOf(covariances(data)), basis);
  expect([fitted.selected(3), warnings]).toEqual([[0, 1, 2, 3, 4, 5], []]);
  for (let j = 0; j < basis.rows; j++) {
    const [row, slope, weight] = [
      basis.getRowVector(j),
      gradient.getRowVector(j),
      penalty / envelope.getRowVector(j).norm() ** 2,
    ];
    if (row.norm() === 0) expect(slope.norm()).toBeLessThan(weight);
    gradient.setRow(j, row.norm() === 0 ? row : slope.add(row.mul(weight / row.norm())));
  }
  expect(Matrix.sub(gradient, basis.mmul(basis.transpose().mmul(gradient))).norm()).toBeLessThan(1e-6);
});

test.each([1, 2, 3])("no small turn of the basis improves on ME-SPLS, seed %i", (seed) => {
  const [data, penalty, random] = [factorData(seed, { rows: 300 }), 0.3, createRandom(seed)];
  const { fitted, warnings } = meSpls({ components: 3, penalty }).fit(data);
  const smooth = objectiveOf(covariances(data));
  const objective = (g) => smooth(g) + penalty * Matrix.abs(g).sum();
  const basis = dense(fitted.basis(3));
  expect(warnings).toEqual([]);
  expect(basis.to1DArray().filter((value) => value === 0).length).toBeGreaterThan(5);
  for (let i = 0; i < 30; i++) {
    const [j, l] = [Math.floor(i / 3), i % 3];
    const turned = orthonormal(basis.clone().set(j, l, basis.get(j, l) + 1e-4 * random.normal()));
    expect(objective(turned)).toBeGreaterThan(objective(basis) - 1e-11);
  }
});

test("under a large penalty the basis of ME-SPLS is signed coordinate vectors", () => {
  const { fitted } = meSpls({ components: 3, penalty: 100 }).fit(factorData(1));
  const entries = fitted.basis(3).data.filter((value) => value !== 0);
  expect(scaledError(entries.map(Math.abs), [1, 1, 1])).toBeLessThan(1e-9);
  expect(fitted.selected(3)).toHaveLength(3);
});
