import { relativeError, scaledError } from "@fixtures";
import { fpca, jointFpca } from "@foldwise/functional";
import { Matrix, solve } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { gaussLegendre } from "../src/grids/gauss-legendre.js";
import {
  centred,
  crossProducts,
  denseGcv,
  denseSmoother,
  descendingEigenvalues,
  evenAxis,
  ml,
  rootMeanSquare,
  unevenAxis,
  valuesOf,
  waveCurves,
} from "./dense-smoother.js";

const flat = (matrix) => matrix.to1DArray();
const axis = unevenAxis(60);
const data = waveCurves(25, axis, 0.1);
const y = centred(data.x);

/** A rule that is exact for products of splines with this many equal pieces of [0, 1]. */
function exactRule(pieces) {
  const rules = Array.from({ length: pieces }, (_, i) => gaussLegendre(5, [i / pieces, (i + 1) / pieces]));
  return {
    nodes: rules.flatMap(({ nodes }) => [...nodes]),
    weights: rules.flatMap(({ weights }) => [...weights]),
  };
}

describe.each([
  [1, 0.3],
  [1, 1],
  [1, 0],
  [2, 0.6],
])("derivative %i with the mix %f", (derivative, mix) => {
  const settings = { derivative, mix, basisSize: 18, penalty: 0.7, components: 6 };
  const result = fpca(data, settings);
  const penalties = { [derivative + 1]: 0.7 * mix, [derivative + 2]: 0.7 * (1 - mix) };
  const { basis, coefficients } = denseSmoother(axis, 18, penalties, derivative + 2);
  const slopesAt = (points) =>
    y.mmul(ml(basis.evaluate(points, { derivative })).mmul(coefficients).transpose());
  const { nodes, weights } = exactRule(16 - derivative);

  test("has the covariance of the smoothed curves' derivatives", () => {
    const points = evenAxis(13);
    const expected = flat(crossProducts(slopesAt(points)));
    expect(scaledError(result.covariance.evaluate(points, points), expected)).toBeLessThan(1e-10);
  });

  test("has orthonormal functions, and exact projections as uncorrelated scores", () => {
    const values = valuesOf(result.eigenfunctions, nodes);
    const weighted = values.clone().mulRowVector(weights).transpose();
    expect(scaledError(flat(values.mmul(weighted)), flat(Matrix.eye(6)))).toBeLessThan(1e-10);
    expect(scaledError(result.scores, flat(slopesAt(nodes).mmul(weighted)))).toBeLessThan(1e-10);
    expect(
      scaledError(flat(crossProducts(ml(result.scores))), flat(Matrix.diag([...result.eigenvalues]))),
    ).toBeLessThan(1e-10);
  });

  test("shrinks scores for a noise that is given", () => {
    const shrunk = fpca(data, { ...settings, scoring: "blup", scoreNoise: 40 });
    const values = valuesOf(result.eigenfunctions, axis);
    const system = values
      .mmul(values.transpose())
      .add(Matrix.diag(Array.from(result.eigenvalues, (v) => 40 / v)));
    expect(
      scaledError(shrunk.scores, flat(slopesAt(axis).mmul(solve(system, values).transpose()))),
    ).toBeLessThan(1e-10);
  });

  test("ignores each curve's level, and follows a stretch of the axis", () => {
    const x = data.x.map((row, i) => row.map((value) => value + i));
    const { eigenvalues } = fpca({ x, axis: axis.map((t) => 7 * t) }, settings);
    expect(
      scaledError(
        eigenvalues,
        result.eigenvalues.map((v) => v * 7 ** (1 - 2 * derivative)),
      ),
    ).toBeLessThan(1e-10);
  });
});

describe("derivative FPCA", () => {
  const step = 1e-6;
  const [above, below] = [step, -step].map(
    (shift) =>
      new Matrix(
        waveCurves(
          25,
          axis.map((t) => t + shift),
        ).truth,
      ),
  );
  const slopes = above.sub(below).div(2 * step);
  const size = slopes.norm() / Math.sqrt(slopes.size);

  test("takes the pair of penalties of least GCV", () => {
    const { penalty, mix } = fpca(data, { derivative: 1, basisSize: 18 }).smoothing;
    const gcv = (total, share) =>
      denseGcv(y, denseSmoother(axis, 18, { 2: total * share, 3: total * (1 - share) }).smoother);
    for (const share of [0, 0.4, 1])
      for (const factor of [0.3, 1, 3])
        expect(gcv(factor * penalty, share)).toBeGreaterThanOrEqual(gcv(penalty, mix));
  });

  test("rebuilds the true derivatives, also across gaps", () => {
    const gapped = data.x.map((row, i) => row.map((value, j) => ((j + 5 * i) % 60 < 6 ? Number.NaN : value)));
    for (const x of [data.x, gapped]) {
      const result = fpca({ x, axis }, { derivative: 1, components: 3 });
      expect(rootMeanSquare(ml(result.reconstruct()), slopes) / size).toBeLessThan(0.05);
    }
  });

  test.each([
    [{ derivative: 2, degree: 3 }, /degree of 4 or more/],
    [{ derivative: 1, scoring: "blup" }, /needs scoreNoise/],
    [{ derivative: 1, method: "ssvd" }, /face or pace/],
  ])("refuses %o", (settings, message) => expect(() => fpca(data, settings)).toThrow(message));

  test("finds nothing in curves that differ by a constant", () => {
    const x = data.x.map((_, i) => axis.map((t) => Math.sin(t) + i));
    expect(() => fpca({ x, axis }, { derivative: 1 })).toThrow(/do not vary/);
  });
});

describe("joint FPCA", () => {
  const other = waveCurves(25, evenAxis(40), 0.1, 2);
  const knee = { x: other.x.map((row, i) => row.map((v, j) => 100 * (v + data.x[i][j]))), axis: other.axis };
  const settings = { derivative: 1, basisSize: 18 };

  test("of one curve is that curve's analysis, with the divisor n − 1", () => {
    const [joint, alone] = [jointFpca, fpca].map((run) => run(data, { ...settings, components: 3 }));
    expect(
      relativeError(
        joint.eigenvalues,
        alone.eigenvalues.map((v) => (v * 25) / 24),
      ),
    ).toBeLessThan(1e-10);
    expect(scaledError(joint.scores, alone.scores)).toBeLessThan(1e-10);
    expect(scaledError(joint.curves[0].reconstruct(), alone.reconstruct())).toBeLessThan(1e-10);
  });

  test.each(["none", "x"])("is the PCA of the joined derivatives, with scale %s", (scale) => {
    const joint = jointFpca({ x: { hip: data, knee } }, { ...settings, scale, curveShare: 1, components: 4 });
    const { nodes, weights } = exactRule(15);
    const roots = weights.map(Math.sqrt);
    const sum = (term) => Matrix.add(...joint.curves.map(term));
    const products = (rows, factor) => {
      const scaled = rows.mulRowVector(roots).mul(factor);
      return scaled.mmul(scaled.transpose());
    };
    const between = sum(({ alone, factor }) =>
      products(centred(ml(alone.reconstruct({ points: nodes }))), factor),
    );
    expect(relativeError(joint.eigenvalues, descendingEigenvalues(between.div(24)).slice(0, 4))).toBeLessThan(
      1e-9,
    );
    const inner = sum(({ eigenfunctions, factor }) => products(valuesOf(eigenfunctions, nodes), factor));
    expect(scaledError(flat(inner), flat(Matrix.eye(4)))).toBeLessThan(1e-10);
    expect(between.trace() < 3).toBe(scale === "x");
    expect(scaledError(joint.transform({ x: { knee, hip: data } }), joint.scores)).toBeLessThan(1e-12);
    expect(() => joint.transform({ x: { knee } })).toThrow(/hip is missing/);
  });
});
