import { scaledError } from "@fixtures";
import { createRandom } from "@foldwise/core";
import { emPls } from "@foldwise/pls-sparse";
import { determinant, inverse, Matrix, SingularValueDecomposition } from "ml-matrix";
import { expect, test } from "vitest";
import { autoscaled, covariances, factorData } from "./helpers.js";

/** The E and M steps with the joint covariance formed and inverted. */
function plainEm({ s, c, sy }, q, steps) {
  const [p, r] = [c.rows, c.columns];
  const blocks = (a, b, d) =>
    Matrix.zeros(a.rows + d.rows, a.columns + d.columns)
      .setSubMatrix(a, 0, 0)
      .setSubMatrix(d, a.rows, a.columns)
      .setSubMatrix(b, 0, a.columns);
  const symmetric = (a, b, d) => blocks(a, b, d).setSubMatrix(b.transpose(), a.rows, 0);
  const polar = (z) => {
    const svd = new SingularValueDecomposition(z);
    return svd.leftSingularVectors.mmul(svd.rightSingularVectors.transpose());
  };
  const [joint, svd, ls] = [symmetric(s, c, sy), new SingularValueDecomposition(c), [...Array(q).keys()]];
  const each = (value) => Matrix.diag(ls.map(value));
  let [gamma, upsilon] = [svd.leftSingularVectors, svd.rightSingularVectors].map((vectors) =>
    vectors.subMatrixColumn(ls),
  );
  let omega = gamma.transpose().mmul(s).mmul(gamma).diag();
  let [b, xi] = [ls.map((l) => svd.diagonal[l] / omega[l]), ls.map(() => 1)];
  let [xNoise, yNoise] = [1, 1];
  for (let step = 0; ; step++) {
    const lambda = blocks(gamma, Matrix.zeros(p, q), upsilon);
    const psi = symmetric(
      each((l) => omega[l]),
      each((l) => b[l] * omega[l]),
      each((l) => b[l] ** 2 * omega[l] + xi[l]),
    );
    const sigma = lambda
      .mmul(psi)
      .mmul(lambda.transpose())
      .add(Matrix.diag([...Array(p).fill(xNoise), ...Array(r).fill(yNoise)]));
    if (step === steps) {
      const deviance =
        (p + r) * Math.log(2 * Math.PI) + Math.log(determinant(sigma)) + inverse(sigma).mmul(joint).trace();
      const slopes = inverse(sigma.subMatrix(0, p - 1, 0, p - 1)).mmul(
        sigma.subMatrix(0, p - 1, p, p + r - 1),
      );
      return { slopes, logLikelihood: -deviance / 2 };
    }
    const a = inverse(sigma).mmul(lambda).mmul(psi);
    const cross = joint.mmul(a);
    const n = Matrix.sub(psi, psi.mmul(lambda.transpose()).mmul(a)).add(a.transpose().mmul(cross));
    const [xt, yv] = [cross.subMatrix(0, p - 1, 0, q - 1), cross.subMatrix(p, p + r - 1, q, 2 * q - 1)];
    [gamma, upsilon, omega] = [polar(xt), polar(yv), ls.map((l) => n.get(l, l))];
    b = ls.map((l) => n.get(l, q + l) / omega[l]);
    xi = ls.map((l) => n.get(q + l, q + l) - b[l] * n.get(l, q + l));
    xNoise = (s.trace() - 2 * gamma.dot(xt) + each((l) => omega[l]).trace()) / p;
    yNoise = (sy.trace() - 2 * upsilon.dot(yv) + each((l) => n.get(q + l, q + l)).trace()) / r;
  }
}

test.each([1, 2, 3])("its steps are those of the plain algorithm, with %i components", (components) => {
  const data = autoscaled(factorData(components, { variables: 7 }));
  const { fitted } = emPls({ components, maxIterations: 6 }).fit(data);
  const expected = plainEm(covariances(data), components, 6);
  expect(scaledError(fitted.coefficients(components), expected.slopes)).toBeLessThan(1e-10);
  expect(fitted.details(components).logLikelihood / 80).toBeCloseTo(expected.logLikelihood, 10);
});

test("no step lowers the log-likelihood", () => {
  const data = factorData(1, { weighted: true });
  const values = Array.from(
    { length: 25 },
    (_, i) =>
      emPls({ components: 2, maxIterations: i + 1 })
        .fit(data)
        .fitted.details(2).logLikelihood,
  );
  expect(values).toEqual(values.toSorted((a, b) => a - b));
  expect(values[24]).toBeGreaterThan(values[0]);
});

test("it recovers the regression of its own model, shrinkage included", () => {
  const random = createRandom(1);
  const [gamma, upsilon] = [
    [0.6, 0, 0.8],
    [0.8, -0.6],
  ];
  const t = Array.from({ length: 20_000 }, () => Math.SQRT2 * random.normal());
  const x = t.map((value) => gamma.map((loading) => loading * value + random.normal()));
  const y = t
    .map((value) => 1.5 * value + 0.5 * random.normal())
    .map((v) => upsilon.map((loading) => loading * v + 0.5 * random.normal()));
  // b·ω/(ω + σ) = 1.5·2/3 = 1.
  const truth = gamma.map((a) => upsilon.map((b) => a * b));
  expect(scaledError(emPls({ components: 1 }).fit({ x, y }).fitted.coefficients(1), truth)).toBeLessThan(
    0.03,
  );
});
