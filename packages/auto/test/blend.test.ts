import { scaledError } from "@fixtures";
import { auto, blend, blendDa } from "@foldwise/auto";
import { definePreprocessor, loadModel, saveModel } from "@foldwise/core";
import { estimatorContract } from "@foldwise/core/testing";
import { pls } from "@foldwise/pls";
import { kernelPls } from "@foldwise/pls-kernel";
import { localPls } from "@foldwise/pls-local";
import { range } from "@foldwise/preprocess-axis";
import { snv } from "@foldwise/preprocess-snv";
import { toMethod } from "@foldwise/validate";
import { describe, expect, test } from "vitest";
import { curved, mixtures } from "./spectra.js";

const members = [
  { preprocess: "snv", method: "pls(components=5)", counts: [2, 5], weights: [0.1, 0.2] },
  {
    preprocess: "snv,range(from=1010,to=1070)",
    method: "kernel-pls(sigma=2,components=6)",
    counts: [3, 6],
    weights: [0.1, 0.1],
  },
  { preprocess: "none", method: "kernel-pls(sigma=20,components=4,scale=x)", counts: [4], weights: [0.1] },
  { preprocess: "snv", method: "pls(components=3)", root: true, counts: [1, 3], weights: [0.1, 0.1] },
  {
    preprocess: "none",
    method: "local-pls(neighbours=15,components=3,compress=6)",
    counts: [2],
    weights: [0.15],
  },
];
const positive = (amounts, noise) => 1 + curved(amounts, noise);
const [data, fresh] = [mixtures(1, 40, positive), mixtures(2, 20, positive)];
const model = blend({ members }).fit(data);

test("a blend is the weighted sum of its members, each fitted by itself, and the mean", () => {
  const expected = fresh.x.map(() => 0.05 * model.responseMeans[0]);
  for (const { root, counts, weights, ...candidate } of members) {
    const own = toMethod(candidate, [pls, kernelPls, localPls, snv, range]).fit({
      ...data,
      y: root ? data.y.map(Math.sqrt) : data.y,
    });
    for (const [c, components] of counts.entries()) {
      for (const [row, value] of own.predict(fresh, { components }).data.entries())
        expected[row] += weights[c] * (root ? value ** 2 : value);
    }
  }
  expect(scaledError(model.predict(fresh).data, expected)).toBeLessThan(1e-10);
});

test("the training rows are stored once, and of each member only what has weight", () => {
  const { rows, members: states } = JSON.parse(saveModel(model)).estimator.fitted;
  expect(rows).toEqual(data.x);
  expect(states.map(({ form, length }) => `${form} ${length}`)).toEqual([
    "slopes 1",
    "without-rows 2",
    "without-rows 1",
    "slopes 2",
    "whole 3",
  ]);
  expect(states.some(({ fit }) => "spectra" in fit)).toBe(false);
});

test("the description names chains, bands and kinds in words", () => {
  const { facts, tables } = model.describe();
  expect(facts.map(({ value }) => value)).toEqual([
    "50% PLS; 30% kernel PLS; 15% local PLS",
    "70% SNV; 25% no preprocessing",
    "75% whole axis; 20% 1010 to 1070",
  ]);
  expect(tables[0].rows[1]).toEqual([
    "20.0%",
    "SNV",
    "1010 to 1070",
    "kernel PLS, Gaussian width 2, 3 to 6 components",
  ]);
});

test.each([
  [(fitted) => fitted.members.pop(), /members: expected 5, found 4/],
  [(fitted) => Object.assign(fitted, { rows: [], rowCount: 0 }), /rows: a member needs them/],
  [(fitted) => Object.assign(fitted.members[1], { length: 1 }), /length: does not agree/],
  [(fitted) => Object.assign(fitted.members[0], { learned: "{" }), /learned: expected the JSON/],
])("a damaged file is refused with its place", (damage, message) => {
  const file = JSON.parse(saveModel(model));
  damage(file.estimator.fitted);
  expect(() => loadModel(JSON.stringify(file), [blend])).toThrow(message);
});

test("a stranger's learned step can be a member, and loading then needs its plugin", async () => {
  // It finds what no default member can: the response is a fast wave in one point.
  const wave = definePreprocessor({
    name: "wave",
    kind: "learned",
    summary: "A wave in one point",
    learn: (_, { x }) => ({ first: x.data[0] }),
    prepare(_, __, learned) {
      const first = learned.number("first");
      return {
        output: { variables: 1, axis: null },
        apply: (row, out) => out.fill(Math.sin(9 * row[3]) - first),
      };
    },
  });
  const hidden = { ...data, y: data.x.map((row) => Math.sin(9 * row[3])) };
  const added = [
    { preprocess: "wave", method: "pls" },
    { preprocess: "range(from=1,to=2)", method: "pls" },
  ];
  const found = await auto(hidden, { members: added, plugins: [wave], threads: 2 });
  expect(found.blends[0].members[0]).toMatchObject({ preprocess: "wave" });
  expect(found.blends[0].members[0].weight).toBeGreaterThan(0.9);
  expect(found.warnings.map(({ message }) => message).join()).toMatch(/range.* failed and was left out/);
  const text = saveModel(found.model);
  expect(loadModel(text, [blend, wave]).predict(fresh)).toEqual(found.model.predict(fresh));
  expect(() => loadModel(text, [blend])).toThrow(/Unknown step "wave"/);
});

describe.each([blend, blendDa])("the contract", (plugin) => {
  for (const { name, run } of estimatorContract(plugin, { settings: { members } })) test(name, run);
});
