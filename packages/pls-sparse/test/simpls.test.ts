import { scaledError } from "@fixtures";
import { plainPls } from "@fixtures/plain";
import { envelopePls, pcr, simpls, twoStageSpls } from "@foldwise/pls-sparse";
import fc from "fast-check";
import { SingularValueDecomposition, solve } from "ml-matrix";
import { expect, test } from "vitest";
import { covariances, dense, factorData, regressOn } from "./helpers.js";

const shapes = fc.record({
  rows: fc.integer({ min: 10, max: 30 }),
  variables: fc.integer({ min: 5, max: 40 }),
  weighted: fc.boolean(),
});
const always = (check) => fc.assert(fc.property(fc.nat(), shapes, check), { seed: 1, numRuns: 25 });

test("with as many components as variables, they are all least squares", () => {
  const data = factorData(1, { weighted: true });
  const { s, c } = covariances(data);
  const components = 10;
  for (const method of [
    simpls({ components }),
    pcr({ components }),
    envelopePls({ components }),
    twoStageSpls({ components, penalties: [0] }),
  ])
    expect(scaledError(method.fit(data).fitted.coefficients(components), solve(s, c))).toBeLessThan(1e-10);
});

test("SIMPLS with one response is PLS by deflation", () => {
  always((seed, shape) => {
    const data = factorData(seed, { ...shape, responses: 1 });
    const settings = { components: 4, scale: "x" };
    const expected = data.x.map(plainPls(data, settings)).map((path) => path[3]);
    expect(scaledError(simpls(settings).fit(data).predict(data.x), expected)).toBeLessThan(1e-10);
  });
});

test("SIMPLS is the regression on its basis, whose scores are orthogonal", () => {
  always((seed, shape) => {
    const data = factorData(seed, shape);
    const [{ fitted }, moments] = [simpls({ components: 4 }).fit(data), covariances(data)];
    const basis = dense(fitted.basis(3));
    expect(scaledError(fitted.coefficients(3), regressOn(basis, moments))).toBeLessThan(1e-10);
    const scores = basis.transpose().mmul(moments.s).mmul(basis);
    expect(Math.abs(scores.get(0, 2)) + Math.abs(scores.get(1, 2))).toBeLessThan(1e-12 * scores.get(0, 0));
  });
});

test("PCR is the regression on the leading singular vectors, for tall and wide data", () => {
  always((seed, shape) => {
    const data = factorData(seed, shape);
    const moments = covariances(data);
    const leading = new SingularValueDecomposition(moments.s).leftSingularVectors.subMatrixColumn([
      0, 1, 2, 3,
    ]);
    expect(
      scaledError(pcr({ components: 4 }).fit(data).fitted.coefficients(4), regressOn(leading, moments)),
    ).toBeLessThan(1e-9);
  });
});
