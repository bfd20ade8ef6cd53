import { defineEstimator } from "@foldwise/core";
import { assess, search, settleCount } from "@foldwise/validate";
import { expect, test } from "vitest";

/** Model a predicts a, and the fit chooses 3. */
const fit = () => ({
  components: 3,
  predict: ({ rows }, count) => ({ rows, columns: 1, data: new Float64Array(rows).fill(count) }),
  save: () => ({}),
});
const stubborn = defineEstimator({
  name: "stubborn",
  summary: "Chooses 3",
  settings: { own: { type: "boolean", default: true, summary: "By its own measure" } },
  maxComponents: () => 4,
  choosesCount: ({ own }) => own,
  fit,
  restore: fit,
});
const x = Array.from({ length: 20 }, (_, i) => [i]);
const data = { x, y: x.map(([i]) => (i % 2) - 10) };

test.each([
  [true, { selected: 0 }, 3, "method"],
  [true, { selected: 1, maxComponents: 2 }, 1, "validation"],
  [false, { selected: 1 }, 1, "validation"],
  [false, {}, 4, "given"],
])("with an own measure %s and %o, the count is %i", (own, options, components, countBy) => {
  expect(settleCount(stubborn({ own }).fit(data), options)).toMatchObject({ model: { components }, countBy });
});

test("a search assesses its winner at the count that it would save", async () => {
  const test = { x: [[0.5], [1.5]], y: [0, 1] };
  const found = await search([{ preprocess: "none", method: "stubborn" }], data, {
    plugins: [stubborn],
    test,
  });
  expect(found.candidates[0].components).toBe(0);
  expect(found.test.rmse).toEqual(assess(stubborn().fit(data), test).rmse);
});
