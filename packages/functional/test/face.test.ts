import { relativeError, scaledError, tecator } from "@fixtures";
import { CancelledError, createRandom } from "@foldwise/core";
import { fpca, pairedFpca, quadratureWeights, smoothPSpline, structuredFpca } from "@foldwise/functional";
import fc from "fast-check";
import { EigenvalueDecomposition, Matrix, solve } from "ml-matrix";
import { describe, expect, test } from "vitest";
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
  WAVES,
  waveCurves,
} from "./dense-smoother.js";

const flat = (matrix) => matrix.to1DArray();
const gramOf = (functions, axis) => {
  const values = valuesOf(functions, axis);
  return values
    .clone()
    .mulRowVector([...quadratureWeights(axis)])
    .mmul(values.transpose());
};

describe.each([
  ["even", evenAxis(60)],
  ["uneven", unevenAxis(60)],
  ["falling", unevenAxis(60).reverse()],
])("FACE on an axis that is %s", (_, axis) => {
  const data = waveCurves(20, axis);
  const y = centred(data.x);
  const { smoother } = denseSmoother(axis, 23, { 2: 3 });
  const covariance = crossProducts(y.mmul(smoother));
  const settings = { basisSize: 23, penalty: 3, varianceShare: 1 };
  const result = fpca(data, settings);

  test("gives the covariance S·K·S, its pooled GCV and its noise", () => {
    expect(scaledError(result.covariance.evaluate(axis, axis), flat(covariance))).toBeLessThan(1e-10);
    expect(scaledError(result.covariance.evaluatePairs(axis, axis), covariance.diag())).toBeLessThan(1e-10);
    expect(relativeError(result.smoothing.gcv, denseGcv(y, smoother))).toBeLessThan(1e-10);
    const remover = Matrix.eye(60).sub(smoother);
    const noise = (y.mmul(remover).norm() / remover.norm()) ** 2 / (y.rows - 1);
    expect(relativeError(result.noiseVariance, noise)).toBeLessThan(1e-10);
  });

  test("solves the eigenproblem under the quadrature, and integrates for the scores", () => {
    const weights = [...quadratureWeights(axis)];
    const roots = weights.map(Math.sqrt);
    const expected = descendingEigenvalues(covariance.clone().mulRowVector(roots).mulColumnVector(roots));
    expect(scaledError(result.eigenvalues, expected.slice(0, 19))).toBeLessThan(1e-10);
    expect(scaledError(gramOf(result.eigenfunctions, axis).to2DArray(), flat(Matrix.eye(19)))).toBeLessThan(
      1e-10,
    );
    const scores = y.mmul(valuesOf(result.eigenfunctions, axis).mulRowVector(weights).transpose());
    expect(scaledError(result.scores, flat(scores))).toBeLessThan(1e-10);
  });

  test("predicts scores as ν·Ψᵀ(K + σ²I)⁻¹y, from all points or from some", () => {
    const blup = fpca(data, { ...settings, scoring: "blup" });
    const scaled = valuesOf(blup.eigenfunctions, axis).mulColumnVector([...blup.eigenvalues]);
    for (const step of [1, 7]) {
      for (const keep of [(j) => j % step === 0, (j) => j % step !== 1]) {
        const seen = axis.map((_, j) => j).filter(keep);
        const system = covariance.selection(seen, seen).add(Matrix.eye(seen.length).mul(blup.noiseVariance));
        const expected = y
          .subMatrixColumn(seen)
          .mmul(solve(system, scaled.subMatrixColumn(seen).transpose()));
        const x = data.x.map((row) => row.map((value, j) => (keep(j) ? value : Number.NaN)));
        expect(scaledError(blup.transform(x), flat(expected))).toBeLessThan(1e-10);
      }
    }
  });
});

describe("FACE", () => {
  const axis = evenAxis(50);
  const data = waveCurves(30, axis);
  const y = centred(data.x);

  test.each([1, 2])("takes the penalty of least GCV, at inflation %i", (inflation) => {
    const { penalty } = fpca(data, { basisSize: 20, inflation }).smoothing;
    const gcv = (factor) => denseGcv(y, denseSmoother(axis, 20, { 2: factor * penalty }).smoother, inflation);
    for (const factor of [0.01, Math.exp(-0.1), Math.exp(0.1), 100])
      expect(gcv(factor)).toBeGreaterThan(gcv(1));
  });

  test("projects on the splines at penalty 0, and on lines at a huge one", () => {
    const projected = crossProducts(y.mmul(denseSmoother(axis, 12, {}).smoother));
    const { covariance } = fpca(data, { basisSize: 12, penalty: 0 });
    expect(scaledError(covariance.evaluate(axis, axis), flat(projected))).toBeLessThan(1e-10);
    expect(fpca(data, { penalty: 1e15, varianceShare: 1 }).eigenvalues).toHaveLength(2);
  });

  test("counts a weight as repeats of the curve", () => {
    const weights = data.x.map((_, i) => 0.1 * (i % 3));
    const repeated = { x: data.x.flatMap((row, i) => Array(i % 3).fill(row)), axis };
    for (const method of ["face", "s-smooth", "plain"]) {
      const [a, b] = [{ ...data, weights }, repeated].map((one) => fpca(one, { method, components: 3 }));
      expect(scaledError(a.transform(data.x), b.transform(data.x))).toBeLessThan(1e-9);
    }
  });

  test("does not depend on the units of axis and values, nor on an offset", () => {
    const plain = fpca(data, { components: 3 });
    const power = fc.integer({ min: -6, max: 6 }).map((exponent) => 10 ** exponent);
    fc.assert(
      fc.property(power, power, (stretch, size) => {
        const x = data.x.map((row) => row.map((value) => size * (value + 1e4)));
        const other = fpca({ x, axis: axis.map((t) => stretch * (t + 3)) }, { components: 3 });
        const expected = plain.scores.data.map((score) => score * size * Math.sqrt(stretch));
        expect(scaledError(other.scores, expected)).toBeLessThan(1e-9);
      }),
      { seed: 1, numRuns: 10 },
    );
  });

  test("denoises, scores new curves at other points, and leaves its input alone", () => {
    const copy = structuredClone(data.x);
    const result = fpca(data, { components: 3 });
    expect(rootMeanSquare(ml(result.reconstruct()), data.truth)).toBeLessThan(0.3 / 3);
    const other = waveCurves(5, unevenAxis(37), 0, 2);
    const rebuilt = result.reconstruct({ scores: result.transform(other), points: other.axis });
    expect(rootMeanSquare(ml(rebuilt), other.truth)).toBeLessThan(0.3 / 3);
    expect(data.x).toEqual(copy);
  });

  test("bridges a hole in the axis that whole B-splines fall into", () => {
    const holed = waveCurves(
      30,
      evenAxis(120).filter((t) => t < 0.4 || t > 0.55),
      0.001,
    );
    const inside = [0.43, 0.47, 0.52];
    const rebuilt = ml(fpca(holed, { components: 3 }).reconstruct({ points: inside }));
    expect(rootMeanSquare(rebuilt, waveCurves(30, inside).truth)).toBeLessThan(0.05);
    expect(() => fpca(holed, { penalty: 0 })).toThrow(/do not settle/);
  });

  test("with gaps comes close to the complete curves, and says when it stops early", () => {
    const { x, axis } = tecator();
    const holes = x.map((row, i) => row.map((value, j) => ((j + 7 * i) % 100 < 10 ? Number.NaN : value)));
    const [whole, gapped] = [x, holes].map((rows) => fpca({ x: rows, axis }, { components: 5 }));
    expect([whole.iterations, gapped.converged, gapped.warnings]).toEqual([0, true, []]);
    expect(relativeError(gapped.eigenvalues, whole.eigenvalues)).toBeLessThan(0.01);
    expect(scaledError(gapped.scores, whole.scores)).toBeLessThan(1e-3);
    const early = fpca({ x: holes, axis }, { maxIterations: 1, tolerance: 0 });
    expect([early.converged, early.warnings[0].code]).toEqual([false, "NOT_CONVERGED"]);
  });

  test("can be cancelled", () => {
    const stop = new AbortController();
    expect(() => fpca(data, { signal: stop.signal, onProgress: () => stop.abort() })).toThrow(CancelledError);
  });

  test.each([
    [() => fpca(data, { basisSize: 50 }), /basisSize must be from 4 to 49/],
    [() => fpca(data, { components: 30 }), /vary in only 29/],
    [() => fpca(data, { components: 2, varianceShare: 0.9 }), /not both/],
    [() => fpca(data, { lambda: 1 }), /no setting "lambda"/],
    [() => fpca(data, { mix: 0.5 }), /two orders/],
    [() => fpca(data, { orthogonal: false }), /needs the method "ssvd"/],
    [() => fpca(data, { method: "pace", inflation: 2 }), /pace has no inflation/],
    [
      () =>
        fpca(
          data.x.map((row, i) => row.map((v, j) => ((i + j) % 9 ? Number.NaN : v))),
          { basisSize: 8 },
        ),
      /the method is pace, which has no basisSize/,
    ],
    [() => fpca([data.x[0]]), /2 or more curves/],
    [() => fpca([data.x[0], data.x[0]]), /do not vary/],
    [() => fpca([data.x[0], data.x[0]], { method: "plain" }), /do not vary/],
    [() => fpca([...data.x, axis.map(() => Number.NaN)]), /row 31.*only gaps/],
    [() => fpca({ x: data.x, axis: axis.with(3, 0.9) }), /only rise or only fall/],
    [() => fpca({ x: { a: data.x, b: data.x } }), /jointFpca/],
    [() => fpca(data).transform([[1, 2, 3]]), /3 values where the axis has 50/],
    [() => fpca(data).transform([{ axis: [0.5, 2], values: [1, 1] }]), /from 0 to 1.*at 2/],
  ])("refuses bad input %#", (run, message) => expect(run).toThrow(message));
});

describe("the methods that decompose the curves", () => {
  const axis = unevenAxis(50).reverse();
  const data = waveCurves(15, axis);
  const y = centred(data.x);
  const weights = [...quadratureWeights(axis)];
  const roots = weights.map(Math.sqrt);
  const plain = fpca(data, { method: "plain", components: 3 });

  test("plain has the eigenpairs of the sample covariance", () => {
    const covariance = crossProducts(y);
    const values = descendingEigenvalues(covariance.clone().mulRowVector(roots).mulColumnVector(roots));
    expect(relativeError(plain.eigenvalues, values.slice(0, 3))).toBeLessThan(1e-10);
    const functions = valuesOf(plain.eigenfunctions, axis);
    const image = functions.clone().mulRowVector(weights).mmul(covariance);
    expect(scaledError(flat(image), flat(functions.mulColumnVector(values.slice(0, 3))))).toBeLessThan(1e-10);
    expect(
      relativeError(plain.noiseVariance, rootMeanSquare(ml(plain.reconstruct()), data.x) ** 2),
    ).toBeLessThan(1e-10);
  });

  test("SSVD smooths those, and can make them orthogonal again", () => {
    const settings = { method: "ssvd", components: 3, basisSize: 20, penalty: 2 };
    const loose = fpca(data, { ...settings, orthogonal: false });
    const smoothed = valuesOf(plain.eigenfunctions, axis).mmul(denseSmoother(axis, 20, { 2: 2 }).smoother);
    const lengths = smoothed.clone().mulRowVector(roots).pow(2).sum("row").map(Math.sqrt);
    const sizes = (matrix) => flat(matrix).map(Math.abs);
    expect(
      scaledError(sizes(valuesOf(loose.eigenfunctions, axis)), sizes(smoothed.divColumnVector(lengths))),
    ).toBeLessThan(1e-10);
    expect(loose.eigenvalues).toEqual(plain.eigenvalues);
    expect(
      scaledError(flat(gramOf(fpca(data, settings).eigenfunctions, axis)), flat(Matrix.eye(3))),
    ).toBeLessThan(1e-10);
  });

  test("S-Smooth smooths each curve by its own GCV, and with one penalty is FACE", () => {
    const each = new Matrix(
      y.to2DArray().map((row) => [...smoothPSpline(axis, row, { basisSize: 20 }).fitted]),
    );
    const { covariance } = fpca(data, { method: "s-smooth", basisSize: 20 });
    // Its ln λ is a multiple of 0.1.
    expect(scaledError(covariance.evaluate(axis, axis), flat(crossProducts(each)))).toBeLessThan(2e-3);
    const [own, shared] = ["s-smooth", "face"].map((method) =>
      fpca(data, { method, penalty: 1, components: 3 }),
    );
    expect(scaledError(own.scores, shared.scores)).toBeLessThan(1e-10);
  });
});

describe("structured FACE", () => {
  const axis = evenAxis(30);
  /** The first wave is shared, with variance 4; the second is each curve's own, with variance 1. */
  function pairs(count) {
    const random = createRandom(3);
    const shared = Array.from({ length: count }, () => 2 * random.normal());
    return [0, 3].map((level) => {
      const x = shared.map((score) => {
        const own = random.normal();
        return axis.map((t) => level + score * WAVES[0](t) + own * WAVES[1](t) + 0.3 * random.normal());
      });
      return { x, axis };
    });
  }
  const [first, second] = pairs(12);
  const [a, c] = [centred(first.x), centred(second.x)];
  const settings = { basisSize: 12, penalty: 0.5, varianceShare: 1 };
  const paired = pairedFpca(first, second, settings);

  test("smooths the covariances within and between pairs, less their negative parts", () => {
    const { smoother } = denseSmoother(axis, 12, { 2: 0.5 });
    const within = crossProducts(Matrix.sub(a, c).mmul(smoother), 24);
    expect(scaledError(paired.within.covariance.evaluate(axis, axis), flat(within))).toBeLessThan(1e-10);
    const roots = [...quadratureWeights(axis)].map(Math.sqrt);
    const [left, right] = [a, c].map((side) => side.mmul(smoother).mulRowVector(roots));
    const half = left.transpose().mmul(right).div(24);
    const { realEigenvalues } = new EigenvalueDecomposition(Matrix.add(half, half.transpose()));
    const positive = realEigenvalues.filter((value) => value > 1e-12).sort((p, q) => q - p);
    expect(scaledError(paired.between.eigenvalues, positive)).toBeLessThan(1e-10);
  });

  test("predicts the scores of both levels from the joint covariance of a pair", () => {
    const [kx, ku] = [paired.between, paired.within].map(({ covariance }) =>
      ml(covariance.evaluate(axis, axis)),
    );
    const own = Matrix.add(kx, ku).add(Matrix.eye(30).mul(paired.noiseVariance));
    const joint = kx.repeat({ rows: 2, columns: 2 }).setSubMatrix(own, 0, 0).setSubMatrix(own, 30, 30);
    const solved = solve(
      joint,
      new Matrix(12, 60).setSubMatrix(a, 0, 0).setSubMatrix(c, 0, 30).transpose(),
    ).transpose();
    const sides = [solved.subMatrix(0, 11, 0, 29), solved.subMatrix(0, 11, 30, 59)];
    const scaled = (level) =>
      valuesOf(level.eigenfunctions, axis)
        .mulColumnVector([...level.eigenvalues])
        .transpose();
    expect(
      scaledError(paired.between.scores, flat(Matrix.add(...sides).mmul(scaled(paired.between)))),
    ).toBeLessThan(1e-9);
    expect(
      scaledError(
        paired.within.scores,
        sides.map((side) => flat(side.mmul(scaled(paired.within)))),
      ),
    ).toBeLessThan(1e-9);
  });

  test("keeps what is a curve's own out of what pairs share", () => {
    const { between, within } = pairedFpca(...pairs(2000), { components: 2 });
    // The sampling error of a cross-product of 2000 unit scores is 0.022; the positive part alone would give 0.5.
    expect(between.eigenvalues[1]).toBeLessThan(0.07);
    expect(relativeError([between.eigenvalues[0], within.eigenvalues[0]], [4, 1])).toBeLessThan(0.1);
  });

  test("from a design matrix equals the paired and the ordinary analysis, with their penalties", () => {
    const stacked = { x: [...a.to2DArray(), ...c.to2DArray()], axis };
    const swap = Matrix.eye(12).repeat({ rows: 2, columns: 2 }).sub(Matrix.eye(24)).div(24);
    for (const [design, expected] of [
      [swap, pairedFpca(first, second).between],
      [Matrix.eye(24).div(24), fpca(stacked)],
    ]) {
      const found = structuredFpca(stacked, design);
      expect(found.smoothing.penalty).toBe(expected.smoothing.penalty);
      expect(relativeError(found.eigenvalues, expected.eigenvalues)).toBeLessThan(1e-9);
    }
    expect(() => structuredFpca(stacked, swap.set(0, 1, 1))).toThrow(/symmetric, but row 1, column 2/);
    expect(() => pairedFpca(first, { ...second, x: second.x.slice(1) })).toThrow(/12 first curves but 11/);
  });
});
