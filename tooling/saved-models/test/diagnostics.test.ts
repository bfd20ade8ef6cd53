// Here, because this is where all the methods meet.
import { readdirSync, readFileSync } from "node:fs";
import { relativeError, tecator } from "@fixtures";
import { loadModel, saveModel } from "@foldwise/core";
import { diagnoseSamples, jackknife } from "@foldwise/pls";
import { expect, test } from "vitest";
import { plugins } from "../dist/plugins.js";

const folder = new URL("./fixtures/", import.meta.url);
const earlier = readdirSync(folder)
  .map((file) => ({ name: file, ...JSON.parse(readFileSync(new URL(file, folder), "utf8")) }))
  .filter(({ model }) => !model.space);
const method = (name, settings) => plugins.find(({ info }) => info.name === name)(settings);
const figures = ({ t2, q, limits }) => [...t2, ...q, limits.t2, limits.q];

test.each(earlier)(
  "$name has distances if it is PLS, and else says to fit it again",
  ({ model, spectra }) => {
    const opened = loadModel(saveModel(loadModel(JSON.stringify(model), plugins)), plugins);
    const given = JSON.parse(JSON.stringify(spectra), (_, value) => value ?? Number.NaN);
    const isPls = ["pls", "pls-da"].includes(model.estimator.name);
    expect(opened.offers().distances).toBe(isPls);
    if (isPls) expect(opened.diagnose(given).q.every(Number.isFinite)).toBe(true);
    else expect(() => opened.diagnose(given)).toThrow(/earlier release.*Fit it again/);
  },
);

const data = tecator();
const weights = Array.from({ length: 215 }, (_, row) => 1 + (row % 3));

test.each([
  ["simpls", { scale: "x" }],
  ["simpls", {}],
  ["penalized-pls", { penalty: 0, scale: "x" }],
])("%s %j has the distances of the PLS that it equals", (name, settings) => {
  const [own, plain] = [
    method(name, { ...settings, components: 12 }),
    method("pls", { scale: settings.scale, components: 12 }),
  ].map((one) => diagnoseSamples(one.fit({ ...data, weights }).withComponents(9), data));
  expect(own.space).toBe("own");
  expect(relativeError(figures(own), figures(plain))).toBeLessThan(1e-6);
});

test("functional PLS measures in its own scores, on an uneven axis", () => {
  const uneven = { ...data, axis: Array.from({ length: 100 }, (_, k) => k + k ** 2 / 20) };
  const model = method("functional-pls", { components: 5 }).fit(uneven);
  const { space, scores } = model.diagnose(uneven);
  expect(space).toBe("own");
  expect(relativeError(scores, model.fitted.scores(model.transform(uneven).x))).toBeLessThan(1e-6);
});

test.each(["pcr", "functional-pcr"])("%s leaves the number of principal components to the rule", (name) => {
  const found = method(name, { components: 18 }).fit(data).diagnose(data);
  expect([found.space, found.components]).toEqual(["principal", 10]);
});

test("the jackknife of SIMPLS is that of PLS", async () => {
  const folds = weights.map((_, row) => row % 5);
  const [own, plain] = await Promise.all(
    ["simpls", "pls"].map((name) => jackknife(method(name, { components: 6 }).fit(data), data, { folds })),
  );
  expect(relativeError(own.standardErrors, plain.standardErrors)).toBeLessThan(1e-6);
});
