import { createRandom, loadModel, saveModel } from "@foldwise/core";
import { functionalAdditive, term } from "@foldwise/functional-additive";
import { expect, test } from "vitest";

const codes = ({ warnings }) => warnings.map(({ code }) => code);
const rootMeanSquare = (found, truth) =>
  Math.sqrt(truth.reduce((sum, value, i) => sum + (value - found.data[i]) ** 2, 0) / truth.length);
const axis = Array.from({ length: 100 }, (_, j) => j / 99);

/** The slope is a sine of so many waves. */
function simulate(seed, waves) {
  const random = createRandom(seed);
  const x = Array.from({ length: 200 }, () => axis.map(() => random.normal()));
  const truth = x.map((row) =>
    row.reduce((sum, v, j) => sum + (v * Math.sin(2 * Math.PI * waves * axis[j])) / 7, 0),
  );
  return { data: { x, axis, y: truth.map((value) => value + 0.1 * random.normal()) }, truth };
}

test("a default basis grows until it can follow a rough slope, and the model is saved with it", () => {
  const model = functionalAdditive().fit(simulate(1, 12).data);
  const { data, truth } = simulate(2, 12);
  expect(model.fitted.terms[1].coefficients).toBeGreaterThan(20);
  expect(rootMeanSquare(model.predict(data.x), truth)).toBeLessThan(0.1);
  expect(model.warnings).toEqual([]);
  expect(loadModel(saveModel(model), [functionalAdditive]).predict(data.x)).toEqual(model.predict(data.x));
});

test("a basis that is large enough stays as it is", () => {
  const model = functionalAdditive().fit(simulate(1, 1).data);
  expect([model.fitted.terms[1].coefficients, model.warnings]).toEqual([20, []]);
});

test("a given size is kept, with a warning if it is too small", () => {
  const fit = (waves) =>
    functionalAdditive({ terms: [term.integral("x", { basisSize: 16 })] }).fit(simulate(1, waves).data);
  expect([fit(6).fitted.terms[1].coefficients, codes(fit(6))]).toEqual([16, ["BASIS_TOO_SMALL"]]);
  expect(codes(fit(1))).toEqual([]);
});

test("the basis of a smooth grows too", () => {
  const random = createRandom(1);
  const z = Array.from({ length: 300 }, () => random.uniform());
  const truth = z.map((value) => Math.sin(30 * value));
  const data = { x: { z }, y: truth.map((value) => value + 0.1 * random.normal()) };
  const model = functionalAdditive({ terms: [term.smooth("z")] }).fit(data);
  expect(rootMeanSquare(model.predict(data), truth)).toBeLessThan(0.05);
});

test("a default basis along the response is named if it is crowded", () => {
  const random = createRandom(1);
  const z = Array.from({ length: 30 }, () => random.normal());
  const y = z.map((value) => axis.map((t) => value * Math.sin(11 * t) + 0.1 * random.normal()));
  const fit = (options) =>
    functionalAdditive({ terms: [term.linear("z", options)] }).fit({ x: { z }, y: { x: y, axis } });
  expect(fit().warnings[0].message).toMatch(/z \(responseBasisSize 5\)/);
  expect(fit({ responseBasisSize: 20 }).warnings).toEqual([]);
});

test("a signal in weak directions of the curves is found, though the likelihood also peaks without it", () => {
  const random = createRandom(1);
  const waves = [0, 1, 2, 3, 4, 5].map((k) => axis.map((t) => Math.cos(k * Math.PI * t)));
  const scores = Array.from({ length: 60 }, () => waves.map(() => random.normal()));
  const x = scores.map((own) =>
    axis.map((_, j) => own.reduce((sum, s, k) => sum + s * waves[k][j] * (k < 5 ? 1 : 0.003), 0)),
  );
  const truth = scores.map((own) => own[5]);
  const data = { x, axis, y: truth.map((value) => value + 0.05 * random.normal()) };
  const model = functionalAdditive({ terms: [term.integral("x", { basisSize: 20 })] }).fit(data);
  expect(rootMeanSquare(model.predict(x), truth)).toBeLessThan(0.05);
});
