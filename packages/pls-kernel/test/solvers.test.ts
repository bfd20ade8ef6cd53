import { flatten, normalRows, scaledError, tecator } from "@fixtures";
import { plainPls, randomProblem } from "@fixtures/plain";
import { createRandom, pipeline } from "@foldwise/core";
import { defaultBackend, toMatrix } from "@foldwise/linalg";
import { pls } from "@foldwise/pls";
import {
  directKernelPls,
  directKernelRidge,
  kernelColumns,
  kernelPls,
  kernelRidge,
} from "@foldwise/pls-kernel";
import { dualPls } from "@foldwise/pls-kernel/toolkit";
import { Matrix, solve } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { centreKernel } from "../src/dual/centre-kernel.js";
import {
  centred,
  centring,
  curved,
  deflatingPls,
  dualModel,
  gaussian,
  kernelOf,
  polynomial,
} from "./oracles.js";

const random = createRandom(1);
const { x, y } = curved(random, 40);
const fresh = normalRows(random, 9, 3);
const centre = centring(gaussian(1.5), x);
const kernel = centre(x);
const fitDual = (matrix, components) =>
  dualPls({
    kernel: toMatrix(matrix),
    y: toMatrix(y.map((value) => [value])),
    components,
    backend: defaultBackend(),
  });
const alphaOf = ({ coefficients }, count) =>
  Matrix.columnVector(coefficients.data.subarray((count - 1) * 40, count * 40));

describe("kernel PLS", () => {
  test.each([1, 2, 3, 4, 5, 6, 7, 8])(
    "with a linear kernel is PLS, weighted or not, for any responses (%i)",
    (seed) => {
      const shape = {
        rows: 30,
        variables: seed % 2 ? 6 : 50,
        responses: 1 + (seed % 3),
        folds: 2,
        weighted: seed > 4,
      };
      const { data } = randomProblem(createRandom(seed), shape);
      const settings = { components: 6, scale: ["none", "x", "y", "xy"][seed % 4] };
      const [model, plain] = [
        kernelPls({ ...settings, kernel: "linear" }).fit(data),
        plainPls(data, settings),
      ];
      const paths = data.x.map(plain);
      for (let components = 1; components <= 6; components++) {
        const expected = paths.map((path) => path[components - 1]);
        expect(scaledError(model.predict(data.x, { components }), expected)).toBeLessThan(1e-9);
      }
    },
  );

  test("with a linear kernel follows PLS through 15 components of Tecator, even with 10 000 added", () => {
    const data = tecator();
    const raised = { ...data, x: data.x.map((row) => row.map((value) => value + 1e4)) };
    const model = kernelPls({ kernel: "linear", components: 15 }).fit(raised);
    expect(
      scaledError(model.predict(raised.x), pls({ components: 15 }).fit(data).predict(data.x)),
    ).toBeLessThan(1e-6);
  });

  test.each([
    [{ sigma: 1.5 }, gaussian(1.5)],
    [{ kernel: "polynomial", sigma: 2 }, polynomial(2, 2)],
    [{ kernel: "polynomial", sigma: 2, degree: 3 }, polynomial(2, 3)],
  ])("predicts as the deflating algorithm does: %o", (settings, evaluate) => {
    const model = kernelPls({ ...settings, components: 7 }).fit({ x, y });
    const own = centring(evaluate, x);
    for (const components of [1, 2, 4, 7]) {
      const expected = dualModel(own, y, deflatingPls(own(x), y, components));
      for (const rows of [x, fresh])
        expect(scaledError(model.predict(rows, { components }), expected(rows))).toBeLessThan(1e-9);
    }
  });

  test("is least squares over the Krylov space, by orthogonal steps that never raise the residual", () => {
    const path = fitDual(kernel, 15);
    const fits = Array.from({ length: 15 }, (_, a) => kernel.mmul(alphaOf(path, a + 1)));
    const krylov = Matrix.zeros(40, 4);
    for (let a = 0, power = centred(y); a < 4; a++) {
      power = kernel.mmul(power);
      krylov.setColumn(a, power.div(power.norm()));
    }
    expect(scaledError(fits[3].to1DArray(), krylov.mmul(solve(krylov, centred(y))).to1DArray())).toBeLessThan(
      1e-9,
    );
    const steps = fits.map((fit, a) => (a ? Matrix.sub(fit, fits[a - 1]) : fit.clone()));
    const scores = new Matrix(steps.map((step) => step.div(step.norm()).to1DArray()));
    expect(Matrix.eye(15).sub(scores.mmul(scores.transpose())).norm("max")).toBeLessThan(1e-9);
    expect(
      scaledError(
        fits[14].to1DArray(),
        scores
          .transpose()
          .mmul(scores.mmul(centred(y)))
          .to1DArray(),
      ),
    ).toBeLessThan(1e-9);
    const residuals = fits.map((fit) => centred(y).sub(fit).norm());
    expect(residuals).toEqual(residuals.toSorted((a, b) => b - a));
  });

  test("centres a kernel as HKH, which is the two-step centring", () => {
    const raw = kernelOf(gaussian(1.5), x, x);
    const h = Matrix.eye(40).sub(1 / 40);
    for (const expected of [h.mmul(raw).mmul(h), kernel])
      expect(scaledError(centreKernel(toMatrix(raw)), expected.to1DArray())).toBeLessThan(1e-13);
  });

  test("stops, and says so, when the kernel or the response is used up", () => {
    const line = { x: [1, 2, 3, 4].map((value) => [value, 2 * value]), y: [1, 2, 3, 4] };
    for (const plugin of [kernelPls, directKernelPls]) {
      const model = plugin({ kernel: "linear", components: 2 }).fit(line);
      expect(model.warnings).toMatchObject([{ code: "COMPONENTS_EXHAUSTED", components: 2 }]);
      expect(scaledError(model.predict([[5, 10]]), [5])).toBeLessThan(1e-13);
      // Quadratics in three variables span nine dimensions.
      const quadratic = plugin({ kernel: "polynomial", sigma: 1, components: 20 }).fit({ x, y });
      expect(quadratic.warnings.at(-1)).toMatchObject({ code: "COMPONENTS_EXHAUSTED", components: 10 });
      expect(
        flatten(
          plugin()
            .fit({ x, y: y.map(() => 0.1) })
            .predict(fresh),
        ),
      ).toEqual(fresh.map(() => 0.1));
    }
  });
});

describe("direct kernel PLS", () => {
  test("is linear PLS on the centred kernel, and fits as kernel PLS does on KKᵀ", () => {
    const model = directKernelPls({ sigma: 1.5, components: 6 }).fit({ x, y });
    const plain = plainPls({ x: kernel.to2DArray(), y: y.map((value) => [value]) }, { components: 6 });
    expect(
      scaledError(
        model.predict(fresh),
        centre(fresh)
          .to2DArray()
          .map((row) => plain(row)[5]),
      ),
    ).toBeLessThan(1e-9);
    const squared = kernel.mmul(kernel.transpose());
    const fit = dualModel(() => squared, y, alphaOf(fitDual(squared, 6), 6));
    expect(scaledError(model.predict(x), fit(x))).toBeLessThan(1e-11);
  });

  test("with every row as a landmark is the square form", () => {
    const square = directKernelPls({ sigma: 1.5, components: 6 }).fit({ x, y }).predict(fresh);
    const steps = [kernelColumns({ spectra: x.toReversed().flat(), sigma: 1.5 })];
    for (const method of [
      directKernelPls({ sigma: 1.5, components: 6, landmarks: 40 }),
      pipeline(steps, pls({ components: 6 })),
    ])
      expect(scaledError(method.fit({ x, y }).predict(fresh), square)).toBeLessThan(1e-9);
  });

  test("in rectangular form is PLS, or ridge, on the kernel with its stored landmarks", () => {
    const model = directKernelPls({ sigma: 1.5, components: 5, landmarks: 12 }).fit({ x, y });
    const { spectra, shift } = model.fitted.save(5);
    const landmarks = Matrix.from1DArray(12, 3, spectra.data).addRowVector(Array.from(shift)).to2DArray();
    const rows = landmarks.map((landmark) => x.findIndex((row) => scaledError(landmark, row) < 1e-12));
    expect(new Set(rows.filter((row) => row >= 0)).size).toBe(12);
    const own = centring(gaussian(1.5), x, landmarks);
    const plain = plainPls({ x: own(x).to2DArray(), y: y.map((value) => [value]) }, { components: 5 });
    expect(
      scaledError(
        model.predict(fresh),
        own(fresh)
          .to2DArray()
          .map((row) => plain(row)[4]),
      ),
    ).toBeLessThan(1e-9);
    const left = own(x).transpose();
    const alpha = solve(left.mmul(own(x)).add(Matrix.eye(12, 12, 0.2)), left.mmul(centred(y)));
    const ridge = directKernelRidge({ sigma: 1.5, penalty: 0.2, landmarks: 12 }).fit({ x, y });
    expect(scaledError(ridge.predict(fresh), dualModel(own, y, alpha)(fresh))).toBeLessThan(1e-9);
  });
});

describe("kernel ridge", () => {
  test("solves the equations of LS-SVM and LS-RSVM", () => {
    const ridge = Matrix.eye(40, 40, 0.03);
    for (const [plugin, alpha] of [
      [kernelRidge, solve(Matrix.add(kernel, ridge), centred(y))],
      [directKernelRidge, solve(kernel.mmul(kernel).add(ridge), kernel.mmul(centred(y)))],
    ]) {
      const model = plugin({ sigma: 1.5, penalty: 0.03 }).fit({ x, y });
      expect(scaledError(model.predict(fresh), dualModel(centre, y, alpha)(fresh))).toBeLessThan(1e-9);
    }
  });

  test.each([
    [311, 0.09695],
    [456, 0.17214],
    [3760, 4.07574],
  ])("takes for %i rows the penalty of the paper's Table 3", (rows, penalty) => {
    const model = directKernelRidge({ sigma: 2, penaltyRule: true, landmarks: 5 }).fit(curved(random, rows));
    expect(model.fitted.penalty).toBeCloseTo(penalty, 5);
  });
});

test("whole weights predict as repeated rows do", () => {
  const weights = x.map((_, i) => i % 3);
  const repeat = (list) => list.flatMap((value, i) => Array(weights[i]).fill(value));
  const [counted, repeated] = [weights.filter(Boolean).length, repeat(y).length];
  for (const [weighted, plain] of [
    [kernelPls({ sigma: 1.5, components: 6 }), kernelPls({ sigma: 1.5, components: 6 })],
    // Weights are scaled to mean 1, and the penalty with them.
    [
      kernelRidge({ sigma: 1.5, penalty: 0.1 }),
      kernelRidge({ sigma: 1.5, penalty: (0.1 * repeated) / counted }),
    ],
  ]) {
    const expected = plain.fit({ x: repeat(x), y: repeat(y) }).predict(fresh);
    expect(scaledError(weighted.fit({ x, y, weights }).predict(fresh), expected)).toBeLessThan(1e-9);
  }
  const columns = kernelColumns({ spectra: x.filter((_, i) => weights[i] > 0).flat(), sigma: 1.5 });
  const direct = directKernelPls({ sigma: 1.5, components: 6 }).fit({ x, y, weights });
  const expected = pipeline([columns], pls({ components: 6 })).fit({ x: repeat(x), y: repeat(y) });
  expect(scaledError(direct.predict(fresh), expected.predict(fresh))).toBeLessThan(1e-9);
});

test("a constant column survives autoscaling and changes nothing", () => {
  const padded = (rows) => rows.map((row) => [...row, 14.62]);
  const method = kernelPls({ scale: "x" });
  const expected = method.fit({ x, y }).predict(fresh);
  expect(scaledError(method.fit({ x: padded(x), y }).predict(padded(fresh)), expected)).toBeLessThan(1e-9);
});
