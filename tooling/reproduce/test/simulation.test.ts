import { createRandom } from "@foldwise/core";
import { gram } from "@foldwise/linalg";
import { expect, test } from "vitest";
import { gaussianProcess, matern, randomSplines, unitGrid } from "../src/simulation/curves.js";
import { findData } from "../src/simulation/find-data.js";
import { meanAndDeviation } from "../src/simulation/replicates.js";

const COUNT = 20_000;

function expectCovariance(sampler, points, covariance) {
  for (const [at, sum] of gram(sampler(createRandom(1), COUNT)).data.entries()) {
    const [s, t] = [points[Math.floor(at / points.length)], points[at % points.length]];
    const error = Math.sqrt((covariance(s, s) * covariance(t, t) + covariance(s, t) ** 2) / COUNT);
    expect(Math.abs(sum / COUNT - covariance(s, t))).toBeLessThan(4.5 * error);
  }
}

test.each([1.5, 2.5, 3.5])("the Matérn covariance for ν = %s is proportional to r^ν·K_ν(r)", (smoothness) => {
  // K_ν(r) = ∫ exp(−r·cosh u)·cosh(νu) du over u > 0, by the midpoint rule.
  const bessel = (r) =>
    Array.from({ length: 500 }, (_, i) => (i + 0.5) / 20).reduce(
      (sum, u) => sum + r ** smoothness * Math.exp(-r * Math.cosh(u)) * Math.cosh(smoothness * u),
      0,
    );
  const expected = (2 * bessel((Math.sqrt(2 * smoothness) * 0.3) / 0.25)) / bessel(1e-7);
  expect(matern({ smoothness, range: 0.25, variance: 2 })(0.1, 0.4)).toBeCloseTo(expected, 10);
});

test("a Gaussian process has its covariance, even a singular one", () => {
  const points = [0, 0.1, 0.1, 0.5, 1];
  const covariance = matern({ smoothness: 3.5, range: 1, variance: 2 });
  expectCovariance(gaussianProcess(points, covariance), points, covariance);
});

test("random lines have the covariance of their two hat functions", () => {
  const sampler = randomSplines(unitGrid(5), { domain: [0, 1], size: 2, degree: 1 });
  expectCovariance(sampler, [0, 0.25, 0.5, 0.75, 1], (s, t) => s * t + (1 - s) * (1 - t));
});

test("replicates are summarised with the divisor n − 1", () => {
  expect(meanAndDeviation([1, 3, 5], 1)).toBe("3.0 ± 2.0");
});

test("a data set is found, or the reason is yielded", () => {
  const folder = `${import.meta.dirname}/../../../apps/examples`;
  expect(findData({ folder }, "tecator.csv").next()).toEqual({
    done: true,
    value: expect.stringMatching(/tecator.csv$/),
  });
  expect([...findData({ folder }, "absent.csv")]).toEqual(["needs data/absent.csv under --data"]);
});
