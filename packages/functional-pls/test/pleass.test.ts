import { relativeError, scaledError } from "@fixtures";
import { createRandom, loadModel, saveModel } from "@foldwise/core";
import { estimatorContract } from "@foldwise/core/testing";
import { functionalPcr, functionalPls, pace, pleass } from "@foldwise/functional-pls";
import { crossValidate, kFold } from "@foldwise/validate";
import fc from "fast-check";
import { inverse, Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { centred, inner, sum, trapezoid, unevenTecator } from "./dense-helpers.js";

const Z = 1.959963984540054;
const grid = Array.from({ length: 21 }, (_, j) => j / 20);
const VARIANCES = [50, 10, 1];
const waves = (t) => [1, Math.SQRT2 * Math.sin(2 * Math.PI * t), Math.SQRT2 * Math.cos(2 * Math.PI * t)];

/** Curves with the mean 3t and three components; the response is their sum under `effects`, plus 7. */
function simulate(seed, count, effects = [1, 1, 0]) {
  const random = createRandom(seed);
  const scores = Array.from({ length: count }, () =>
    VARIANCES.map((value) => Math.sqrt(value) * random.normal()),
  );
  const x = scores.map((own) => {
    const read = new Set(random.permutation(21).subarray(0, 3 + random.integer(4)));
    return grid.map((t, j) =>
      read.has(j) ? 3 * t + inner(own, waves(t)) + 2 * random.normal() : Number.NaN,
    );
  });
  const signal = scores.map((own) => 7 + inner(own, effects));
  return { data: { x, axis: grid, y: signal.map((value) => value + random.normal()) }, signal };
}

const truth = (effects) => ({
  moments: grid.map((at) => ({
    at,
    mean: 3 * at,
    covariance: grid.map((t) => inner(waves(at), waves(t), VARIANCES)),
    crossCovariance: [inner(waves(at), effects, VARIANCES)],
  })),
  noiseVariance: 4,
  responseMeans: [7],
});

const { data } = simulate(1, 80);
const withBandwidth = (width) => ({
  gridSize: 21,
  meanBandwidth: width,
  covarianceBandwidth: width,
  crossCovarianceBandwidth: width,
  varianceBandwidth: width,
});
const quick = withBandwidth(0.3);
const widths = ({ lower, upper }) => Array.from(upper.data, (value, i) => value - lower.data[i]);

describe.each([
  ["pleass", estimatorContract(pleass, { settings: quick, data: simulate(2, 30).data })],
  ["pace, two responses", estimatorContract(pace, { settings: withBandwidth(9) })],
  ["known moments", estimatorContract(pleass, { settings: truth([1, 1, 0]), data: simulate(2, 12).data })],
])("the contract: %s", (_name, checks) => {
  for (const { name, run } of checks) test(name, run);
});

describe("with known moments", () => {
  test.each([pleass, pace])(
    "three readings of a constant curve give 24/13, with the variance 4/13 (%#)",
    (plugin) => {
      const moments = [0, 1].map((at) => ({ at, mean: 0, covariance: [4, 4], crossCovariance: [4] }));
      const training = {
        x: [
          [0, 0],
          [1, 1],
          [2, 2],
        ],
        axis: [0, 1],
        y: [1, 2, 3],
      };
      const model = plugin({ moments, noiseVariance: 1, responseMeans: [0], components: 1 }).fit(training);
      const x = [{ axis: [0.1, 0.5, 0.7], values: [1, 2, 3] }];
      expect(relativeError(model.fitted.slope().evaluate([0, 0.3, 1]), [1, 1, 1])).toBeLessThan(1e-14);
      expect(model.predict({ x }).data[0]).toBeCloseTo(24 / 13, 13);
      expect(widths(model.predictInterval({ x }))[0]).toBeCloseTo(2 * Z * Math.sqrt(4 / 13), 12);
      const unread = [[Number.NaN, Number.NaN]];
      expect(model.predict(unread).data[0]).toBe(0);
      expect(widths(model.predictInterval(unread))[0]).toBeCloseTo(2 * Z * 2, 12);
    },
  );

  test.each([
    ["PLEASS", pleass, functionalPls],
    ["PACE", pace, functionalPcr],
  ])(
    "%s on the sample moments of dense curves has the slopes of the dense method",
    (_name, plugin, dense) => {
      const curves = unevenTecator(["fat", "protein"]);
      const [x, y] = [curves.x, curves.y].map((rows) => new Matrix(centred(rows)));
      const [xtx, xty] = [x, y].map((block) => x.transpose().mmul(block).div(215).to2DArray());
      const moments = curves.axis.map((at, k) => ({
        at,
        mean: 0,
        covariance: xtx[k],
        crossCovariance: xty[k],
      }));
      const ours = plugin({ moments, noiseVariance: 1, components: 4 }).fit(curves).fitted;
      const theirs = dense({ components: 4 }).fit(curves).fitted;
      for (const m of [0, 1])
        expect(scaledError(ours.slope(4, m).coefficients, theirs.slope(4, m).coefficients)).toBeLessThan(
          1e-9,
        );
    },
  );

  test.each([[[1, 1, 0]], [[0, 0, 1]]])("the slope %j is recovered, and intervals cover 95%", (effects) => {
    const { data: many, signal } = simulate(3, 3000, effects);
    const model = pleass({ ...truth(effects), components: 3 }).fit(data);
    const slope = grid.map((t) => inner(waves(t), effects));
    expect(scaledError(model.fitted.slope().evaluate(grid), slope)).toBeLessThan(1e-10);
    const { lower, upper } = model.predictInterval(many.x);
    const covered = signal.filter((value, i) => value >= lower.data[i] && value <= upper.data[i]).length;
    expect(Math.abs(covered / 30 - 95)).toBeLessThan(1.5);
  });
});

describe("with estimated moments", () => {
  const model = pleass({ ...quick, components: 3 }).fit(data);
  const { fitted } = model;
  const covariance = fitted.covariance();

  test("predictions, intervals, scores and curves are the paper's matrix formulas, for few readings or many", () => {
    const a = Matrix.diag(trapezoid(grid));
    const onGrid = (s) => Matrix.from1DArray(s.length, 21, covariance.evaluate(s, grid).data);
    const w = new Matrix(fitted.weights().map((curve) => Array.from(curve.coefficients))).transpose();
    const lambda = w.transpose().mmul(a).mmul(onGrid(grid)).mmul(a).mmul(w);
    const c = w.transpose().mmul(a).mmul(Matrix.columnVector(fitted.crossCovariance().coefficients));
    expect(Math.abs(lambda.get(0, 2) / lambda.get(0, 0))).toBeLessThan(1e-12);
    const gamma = inverse(lambda).mmul(c);
    for (const count of [1, 4, 40]) {
      const random = createRandom(count);
      const axis = Array.from({ length: count }, () => random.uniform()).sort();
      const values = axis.map(() => 5 * random.normal());
      const sigma = Matrix.from1DArray(count, count, covariance.evaluate(axis, axis).data);
      const precision = inverse(sigma.add(Matrix.eye(count).mul(fitted.noiseVariance)));
      const solved = precision.mmul(
        Matrix.columnVector(values).sub(Matrix.columnVector(fitted.mean().evaluate(axis))),
      );
      const h = onGrid(axis).mmul(a).mmul(w);
      const scores = h.transpose().mmul(solved);
      const omega = gamma
        .transpose()
        .mmul(Matrix.sub(lambda, h.transpose().mmul(precision).mmul(h)))
        .mmul(gamma);
      const curve = onGrid(axis)
        .transpose()
        .mmul(solved)
        .add(Matrix.columnVector(fitted.mean().coefficients));
      const input = { x: [{ axis, values }] };
      expect(relativeError(model.predict(input), sum(data.y) / 80 + gamma.dot(scores))).toBeLessThan(1e-10);
      expect(
        relativeError(widths(model.predictInterval(input)), 2 * Z * Math.sqrt(omega.get(0, 0))),
      ).toBeLessThan(1e-10);
      expect(scaledError(fitted.scores(input), scores.getColumn(0))).toBeLessThan(1e-10);
      expect(scaledError(fitted.reconstruct(input)[0].evaluate(grid), curve.getColumn(0))).toBeLessThan(
        1e-10,
      );
    }
  });

  test("a further reading never widens the interval", () => {
    const property = fc.property(fc.nat(), (seed) => {
      const order = createRandom(seed).permutation(21);
      const x = Array.from({ length: 22 }, (_, count) =>
        grid.map((_, j) => (order[j] < count ? 1 : Number.NaN)),
      );
      const found = widths(model.predictInterval(x));
      expect(found.every((width, i) => width > 0 && (i === 0 || width <= found[i - 1] * (1 + 1e-12)))).toBe(
        true,
      );
    });
    fc.assert(property, { seed: 1, numRuns: 5 });
  });

  test("neither the order of samples and readings nor the units change anything", () => {
    const plain = pleass({ gridSize: 21 }).fit(data);
    const x = data.x.map((row) => row.map((value) => 1e-4 * value).reverse());
    const axis = grid.map((t) => 3000 * t).reverse();
    const turned = pleass({ gridSize: 21 }).fit({ x: x.toReversed(), axis, y: data.y.toReversed() });
    expect(scaledError(turned.predict(x), plain.predict(data.x))).toBeLessThan(1e-9);
    expect(
      relativeError(widths(turned.predictInterval(x)), widths(plain.predictInterval(data.x))),
    ).toBeLessThan(1e-9);
  });

  test("PLEASS takes the count of least GCV among those that PACE would use", () => {
    const settings = { ...quick, varianceShare: 0.999 };
    const [tuned, principal] = [pleass, pace].map((plugin) => plugin(settings).fit(data));
    const { eigenvalues } = principal.fitted;
    const share = (count) => sum(eigenvalues.subarray(0, count)) / sum(eigenvalues);
    expect([-1, 0].map((less) => share(principal.components + less) >= 0.999)).toEqual([false, true]);
    const gcv = Array.from({ length: principal.components + 1 }, (_, components) => {
      const errors = tuned.predict(data.x, { components }).data.map((value, i) => value - data.y[i]);
      return inner(errors, errors) / (79 - components) ** 2;
    });
    expect(
      relativeError(
        tuned.fitted.gcv,
        gcv.map((value) => value / gcv[0]),
      ),
    ).toBeLessThan(1e-10);
    expect(tuned.components).toBe(gcv.indexOf(Math.min(...gcv)));
    expect(tuned.warnings).toEqual([]);
  });

  test("a response that the curves do not predict is flagged, and keeps one component", () => {
    const blind = pleass(truth([1, 1, 0])).fit({ ...data, y: data.y.map((value) => 14 - value) });
    expect(blind.warnings.map(({ code }) => code)).toEqual(["NO_SIGNAL"]);
    expect(blind.components).toBeGreaterThan(0);
  });

  test("a constant response is predicted as it is", () => {
    const flat = pleass(quick).fit({ ...data, y: data.y.map(() => 2) });
    expect(
      relativeError(
        loadModel(saveModel(flat), [pleass]).predict(data.x),
        data.y.map(() => 2),
      ),
    ).toBeLessThan(1e-12);
  });

  test("a fold is the fit to the other samples, even if it holds the last reading", async () => {
    const x = data.x.map((row, i) => [...row, i === 0 ? 1 : Number.NaN]);
    const input = { x, axis: [...grid, 1.05], y: data.y };
    const method = pleass({ ...quick, components: 2 });
    const cv = await crossValidate(method, input, {
      folds: kFold({ folds: 4, split: "interleaved" }),
      threads: 1,
    });
    const refit = method.fit({ ...input, weights: x.map((_, i) => (i % 4 === 0 ? 0 : 2)) });
    expect(cv.predictions({ components: 2 }).data[0]).toBeCloseTo(refit.predict([x[0]]).data[0], 10);
  });

  test("bad input is named", () => {
    const late = { x: [{ axis: [0.5, 1.5], values: [1, 2] }] };
    expect(() => model.predict(late)).toThrow(
      /row 1 has a reading at 1.5, outside the model's domain, 0 to 1/,
    );
    expect(() => pleass({ domain: [0, 0.5] }).fit(data)).toThrow(/row \d+ has a reading at/);
    expect(() => pleass().fit({ ...data, weights: data.y.map((_, i) => 1 + i) })).toThrow(
      /cannot be weighted/,
    );
    expect(() => pleass({ meanBandwidth: 0.01 }).fit(data)).toThrow(/the mean: .*wider bandwidth/);
    expect(() => pleass().fit({ x: { a: data.x, b: data.x }, y: data.y })).toThrow(/One curve a sample/);
    const { moments } = truth([1, 0, 0]);
    expect(() => pleass({ moments })).toThrow(/noiseVariance must be given/);
    const given = (changed) =>
      pleass({ moments: moments.with(2, { ...moments[2], ...changed }), noiseVariance: 1 });
    expect(() => given({ at: 0 })).toThrow(/record 3: at must rise/);
    expect(() => given({ covariance: grid })).toThrow(/record 3: covariance must be symmetric/);
    expect(() => given({ crossCovariance: [1, 2] }).fit(data)).toThrow(
      /record 3: crossCovariance has 2 entries/,
    );
  });
});
