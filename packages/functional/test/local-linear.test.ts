import { scaledError } from "@fixtures";
import { smoothLocalLinear } from "@foldwise/functional";
import { describe, expect, test } from "vitest";
import { localLinearCovariance } from "../src/smoothing/local-covariance.js";
import { reference } from "./reference.js";

const { subjects, grid, lines, planes } = reference.local;
const [points, values] = ["points", "values"].map((field) => subjects.flatMap((subject) => subject[field]));

describe.each([
  { name: "lines", cases: lines, smooth: (options) => smoothLocalLinear(points, values, options) },
  { name: "planes", cases: planes, smooth: (options) => localLinearCovariance(subjects, options) },
])("local $name", ({ cases, smooth }) => {
  test.each(cases)("of bandwidth $bandwidth equal one regression for each grid point", (expected) => {
    const fit = smooth({ grid, bandwidth: expected.bandwidth });
    expect(scaledError((fit.curve ?? fit.surface).coefficients, expected.heights)).toBeLessThan(1e-12);
    expect(fit.degreesOfFreedom).toBeCloseTo(expected.degreesOfFreedom, 10);
    expect(fit.gcv).toBeCloseTo(expected.gcv, 12);
  });

  test("take the bandwidth of least GCV, and skip one that is too narrow", () => {
    const bandwidth = [0.001, ...cases.map((each) => each.bandwidth)];
    const [best] = cases.toSorted((a, b) => a.gcv - b.gcv);
    expect(smooth({ grid: grid.toReversed(), bandwidth }).bandwidth).toBe(best.bandwidth);
  });

  test("refuse bad bandwidths and short grids", () => {
    expect(() => smooth({ grid, bandwidth: 0.001 })).toThrow(/wider bandwidth/);
    expect(() => smooth({ grid, bandwidth: 0 })).toThrow(/above 0/);
    expect(() => smooth({ grid: [0, 1] })).toThrow(/from 0 to 1/);
  });
});

test("a line is reproduced up to the edges and in gaps, at any bandwidth", () => {
  const line = points.map((point) => 2 - 3 * point);
  for (const bandwidth of [undefined, 1e9])
    expect(
      scaledError(smoothLocalLinear(points, line.with(3, Number.NaN), { bandwidth }).fitted, line),
    ).toBeLessThan(1e-13);
});

test("constant curves have a constant covariance, and single readings none", () => {
  const constant = subjects.map((subject, i) => ({
    ...subject,
    values: subject.points.map(() => (i % 2 ? 2 : -2)),
  }));
  const { data } = localLinearCovariance(constant, { grid }).surface.coefficients;
  expect(scaledError(data, new Float64Array(grid.length ** 2).fill(4))).toBeLessThan(1e-10);
  expect(() => localLinearCovariance([{ points: [0], values: [1] }])).toThrow(/2 or more readings/);
  expect(() => localLinearCovariance([{ points: [0, 1], values: [1] }])).toThrow(/subject 1: values/);
});
