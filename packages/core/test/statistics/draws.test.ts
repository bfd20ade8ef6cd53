import { createRandom } from "@foldwise/core";
import {
  drawBeta,
  drawBinomial,
  drawChiSquared,
  drawExponential,
  drawGamma,
  drawInverseGamma,
  drawInverseGaussian,
  drawInverseWishartWhitener,
  drawNegativeBinomial,
  drawNormal,
  drawNormalFromPrecision,
  drawPoisson,
  drawStudentT,
  fillNormal,
  gammaLowerTail,
  gammaUpperTail,
  logGamma,
  normalCdf,
} from "@foldwise/core/statistics";
import { gram, toMatrix, zeros } from "@foldwise/linalg";
import { cholesky } from "@foldwise/linalg/toolkit";
import { expect, test } from "vitest";

const COUNT = 20_000;
/** A true law exceeds this Kolmogorov–Smirnov distance once in 10 000 samples. */
const FAR = 2.23 / Math.sqrt(COUNT);

function sample(draw) {
  const random = createRandom(1);
  return new Float64Array(COUNT).map(() => draw(random)).sort();
}

function expectMean(values, expected) {
  const mean = values.reduce((sum, value) => sum + value) / values.length;
  const squares = values.reduce((sum, value) => sum + (value - mean) ** 2, 0);
  expect(Math.abs(mean - expected)).toBeLessThan((4.5 * Math.sqrt(squares)) / values.length);
}

const inverseGaussianCdf = (mean, shape) => (x) =>
  normalCdf(Math.sqrt(shape / x) * (x / mean - 1)) +
  Math.exp((2 * shape) / mean) * normalCdf(-Math.sqrt(shape / x) * (x / mean + 1));

test.each([
  ["normal", drawNormal, normalCdf],
  ["exponential", drawExponential, (x) => 1 - Math.exp(-x)],
  ...[0.001, 0.3, 1, 1.01, 4.5, 3000].flatMap((a) => [
    [`gamma ${a}`, (r) => drawGamma(r, a, 3), (x) => gammaLowerTail(a, x / 3)],
    [`inverse gamma ${a}`, (r) => drawInverseGamma(r, a, 3), (x) => gammaUpperTail(a, 3 / x)],
  ]),
  ["chi-squared", (r) => drawChiSquared(r, 1), (x) => 2 * normalCdf(Math.sqrt(x)) - 1],
  ["beta 2, 3", (r) => drawBeta(r, 2, 3), (x) => 6 * x ** 2 - 8 * x ** 3 + 3 * x ** 4],
  ["beta ½, ½", (r) => drawBeta(r, 0.5, 0.5), (x) => (2 * Math.asin(Math.sqrt(x))) / Math.PI],
  ["beta 0.001, 1", (r) => drawBeta(r, 0.001, 1), (x) => x ** 0.001],
  ["t 1", (r) => drawStudentT(r, 1), (x) => 0.5 + Math.atan(x) / Math.PI],
  ["t 2", (r) => drawStudentT(r, 2), (x) => 0.5 + x / (2 * Math.sqrt(2 + x * x))],
  ...[
    [1, 1],
    [2, 30],
    [1e-200, 1e-200],
    [1e18, 1],
    [1e250, 2],
    [Infinity, 2],
  ].map(([mean, shape]) => [
    `inverse Gaussian ${mean}, ${shape}`,
    (r) => drawInverseGaussian(r, mean, shape),
    inverseGaussianCdf(mean, shape),
  ]),
  ["inverse Gaussian of tiny mean", (r) => (drawInverseGaussian(r, 1e-12, 1) - 1e-12) / 1e-18, normalCdf],
])("%s follows its distribution function", (_, draw, cdf) => {
  const values = sample(draw);
  expect(values.every(Number.isFinite)).toBe(true);
  // Draws at the ends of the range of doubles stand for all beyond, so they count but are not compared.
  const gaps = values.map((x, i) =>
    Math.abs(Math.log2(Math.abs(x))) >= 1022 ? 0 : Math.abs(cdf(x) - (i + 0.5) / COUNT),
  );
  expect(gaps.filter((gap) => gap > 0).length).toBeGreaterThan(COUNT / 3);
  expect(Math.max(...gaps)).toBeLessThan(FAR);
});

test("the normal has the right mass in narrow bins, the tails included", () => {
  const random = createRandom(1);
  const counts = new Float64Array(90);
  const batch = new Float64Array(10_000);
  for (let round = 0; round < 500; round++)
    for (const z of fillNormal(random, batch)) counts[Math.max(0, Math.min(89, Math.floor(10 * z + 45)))]++;
  const below = (bin) => (bin === 0 ? 0 : bin === 90 ? 1 : normalCdf((bin - 45) / 10));
  const chiSquared = counts.reduce((sum, count, bin) => {
    const expected = 5e6 * (below(bin + 1) - below(bin));
    return sum + (count - expected) ** 2 / expected;
  }, 0);
  expect(gammaUpperTail(89 / 2, chiSquared / 2)).toBeGreaterThan(1e-4);
});

test("beta draws with two tiny shapes stay inside the interval", () => {
  const values = sample((r) => drawBeta(r, 0.001, 0.003));
  expect(values[0]).toBeGreaterThan(0);
  expect(values.at(-1)).toBeLessThan(1);
  expectMean(values, 0.25);
});

const logChoose = (n, k) => logGamma(n + 1) - logGamma(k + 1) - logGamma(n - k + 1);

test.each([
  ...[
    [1, 0.3],
    [60, 0.8],
    [90, 0.5],
    [20_000, 0.3],
  ].map(([n, p]) => [
    `binomial ${n}, ${p}`,
    (r) => drawBinomial(r, n, p),
    (k) => logChoose(n, k) + k * Math.log(p) + (n - k) * Math.log(1 - p),
    n * p,
    n * p * (1 - p),
  ]),
  ...[0.2, 39, 40.5, 9000].map((m) => [
    `Poisson ${m}`,
    (r) => drawPoisson(r, m),
    (k) => k * Math.log(m) - m - logGamma(k + 1),
    m,
    m,
  ]),
  [
    "negative binomial",
    (r) => drawNegativeBinomial(r, 4.5, 0.5),
    (k) => logChoose(k - 0.5, k) + 0.5 * Math.log(0.1) + k * Math.log(0.9),
    4.5,
    45,
  ],
])("%s has its masses, mean and variance", (_, draw, logMass, mean, variance) => {
  const values = sample(draw);
  let [seen, cumulative, distance] = [0, 0, 0];
  for (let k = 0; k <= values.at(-1); k++) {
    while (values[seen] === k) seen++;
    cumulative += Math.exp(logMass(k));
    distance = Math.max(distance, Math.abs(seen / COUNT - cumulative));
  }
  expect(distance).toBeLessThan(FAR);
  expectMean(values, mean);
  expectMean(
    values.map((value) => (value - mean) ** 2),
    variance,
  );
});

const SCALE = [2, -1, 0, -1, 2, -1, 0, -1, 2];
const INVERSE = [3, 2, 1, 2, 4, 2, 1, 2, 3].map((value) => value / 4);
const factor = cholesky({ rows: 3, columns: 3, data: Float64Array.from(SCALE) });
const [vector, matrix] = [new Float64Array(3), zeros(3, 3)];

// The outer product of a normal vector is Wishart with one degree of freedom.
test.each([
  [
    "normal from a precision",
    1,
    INVERSE,
    (r) => gram([drawNormalFromPrecision(r, factor, vector.fill(1)).map((x, i) => x - [1.5, 2, 1.5][i])]),
  ],
  ["inverse Wishart", 3.5, INVERSE, (r) => gram(drawInverseWishartWhitener(r, 3.5, factor, matrix))],
])("%s has its means and variances", (_, freedom, scale, draw) => {
  const random = createRandom(1);
  const draws = Array.from({ length: 8000 }, () => draw(random).data);
  for (const [at, entry] of scale.entries()) {
    const variance = freedom * (entry ** 2 + scale[4 * (at % 3)] * scale[4 * Math.floor(at / 3)]);
    expectMean(
      draws.map((data) => data[at]),
      freedom * entry,
    );
    expectMean(
      draws.map((data) => (data[at] - freedom * entry) ** 2),
      variance,
    );
  }
});

test("certain counts are exact, and impossible parameters are refused", () => {
  const random = createRandom(1);
  expect([drawBinomial(random, 9, 0), drawBinomial(random, 9, 1), drawPoisson(random, 0)]).toEqual([0, 9, 0]);
  expect(() => drawGamma(random, Number.NaN)).toThrow(/shape must be positive and finite; received NaN/);
  expect(() => drawBinomial(random, 1.5, 0.5)).toThrow(/trials/);
  expect(() => drawInverseWishartWhitener(random, 2, factor, matrix)).toThrow(/above 2; received 2/);
  expect(() => drawNormalFromPrecision(random, toMatrix([[1]]), vector)).toThrow(/1 × 1/);
});
