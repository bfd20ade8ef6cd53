import { scaledError } from "@fixtures";
import { innerSplitter } from "@fixtures/inner-folds";
import { randomProblem } from "@fixtures/plain";
import { createRandom, toDataSet } from "@foldwise/core";
import { defaultBackend } from "@foldwise/linalg";
import { crossValidate } from "@foldwise/validate";
import { createTuner } from "@foldwise/validate/toolkit";
import { expect, test } from "vitest";
import { ridge } from "./plugins/strangers.js";

const { data: input } = randomProblem(createRandom(1), {
  rows: 30,
  variables: 4,
  responses: 2,
  folds: 2,
  weighted: true,
});
const data = toDataSet({ ...input, groups: input.x.map((_, row) => row % 7) });
const backend = defaultBackend();
const { estimator } = ridge();

test("inner errors are those of a cross-validation, and the least wins", async () => {
  const tuned = createTuner(data, { folds: 4, seed: 3, backend }).choose(1, (fold) => {
    const fitted = estimator.fitMoments(fold.moments(estimator.scaling), {});
    return [1, 2, 3].map((penalty) => fitted.predict(fold.heldOutX(), penalty));
  });
  const cv = await crossValidate(ridge(), data, {
    folds: innerSplitter(data, { folds: 4, seed: 3 }),
    route: "refit",
  });
  expect(
    scaledError(
      tuned.errors.map((path) => path[1]),
      cv.relativeError.slice(1),
    ),
  ).toBeLessThan(1e-12);
  expect([tuned.candidate + 1, tuned.components]).toEqual([cv.minimum, 1]);
});

test("a sample's scans stay on one side of every inner split, however many folds are asked for", () => {
  const sides = [];
  createTuner(data, { folds: 10, seed: 1, backend }).choose(1, (fold) => {
    sides.push([
      new Set(fold.training().groups).size,
      new Set(Array.from(fold.heldOutRows, (row) => data.groups[row])).size,
    ]);
    expect(fold.training().groups).not.toContain(data.groups[fold.heldOutRows[0]]);
    return [estimator.fit(fold.training(), {}).predict(fold.heldOutX(), 1)];
  });
  // One of the seven groups has weight 0, so it gets no fold of its own.
  expect(sides.map(([training]) => training)).toEqual(Array(6).fill(5));
});
