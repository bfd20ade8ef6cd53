import { flatten, normalRows, relativeError, scaledError } from "@fixtures";
import { innerSplitter } from "@fixtures/inner-folds";
import { createRandom, defineEstimator } from "@foldwise/core";
import { pls } from "@foldwise/pls";
import {
  defineElimination,
  kernelPls,
  kernelPlsDa,
  sensitivities,
  sensitivityKernelPls,
  sensitivityPls,
} from "@foldwise/pls-kernel";
import { crossValidate, kFold } from "@foldwise/validate";
import { expect, test } from "vitest";
import { curved } from "./oracles.js";

test("a linear model's sensitivity is |coefficient| × range", () => {
  const random = createRandom(1);
  const x = normalRows(random, 60, 40);
  const model = pls({ components: 4 }).fit({ x, y: normalRows(random, 60, 2) });
  const ranges = x[0].map(
    (_, k) => Math.max(...x.map((row) => row[k])) - Math.min(...x.map((row) => row[k])),
  );
  const expected = flatten(model.fitted.coefficients(4)).map((slope, i) => Math.abs(slope) * ranges[i >> 1]);
  expect(relativeError(sensitivities(model, x), expected)).toBeLessThan(1e-9);
});

test.each([1, 2, 3])(
  "kernel PLS ranks the two variables that matter first, and is refitted to the survivors (%i)",
  (seed) => {
    const data = curved(createRandom(seed), 120, 8);
    const model = sensitivityKernelPls({ resamples: 4, seed }).fit(data);
    const { ranking, selected, sensitivity, gauge } = model.fitted.elimination;
    expect(flatten(ranking.slice(0, 2).sort())).toEqual([0, 1]);
    expect(flatten(selected)).toEqual([...sensitivity.keys()].filter((k) => sensitivity[k] > gauge[k]));
    const x = data.x.map((row) => Array.from(selected, (k) => row[k]));
    expect(
      scaledError(
        model.predict(data.x),
        kernelPls({ seed })
          .fit({ ...data, x })
          .predict(x),
      ),
    ).toBeLessThan(1e-12);
  },
);

test("the last variable is kept, and a count that it cannot support repeats its model", () => {
  const x = normalRows(createRandom(1), 30, 6);
  const model = sensitivityPls({ components: 6, resamples: 2 }).fit({ x, y: x.map(() => 2) });
  expect(model.fitted.elimination).toMatchObject({ passes: 6, selected: { length: 1 } });
  expect(flatten(model.predict([x[0]], { components: 6 }))).toEqual([2]);
});

test("any learner serves: it sees whole groups, and never a held-out row", async () => {
  const seen = [];
  const spy = defineEstimator({
    name: "spy",
    summary: "PLS that records its rows",
    fit(_settings, training, context) {
      seen.push(flatten(training.sourceRows));
      return pls().estimator.fit(training, context);
    },
    restore: (_settings, saved, context) => pls().estimator.restore(saved, context),
  });
  const plugin = defineElimination({ name: "sparing", summary: "Drops variables", learner: spy });
  const data = {
    ...curved(createRandom(2), 40, 6),
    groups: Array.from({ length: 40 }, (_, row) => row >> 1),
  };
  await crossValidate(plugin({ resamples: 3 }), data, {
    folds: kFold({ folds: 2, split: "consecutive" }),
    threads: 1,
  });
  expect(new Set(seen.map(({ length }) => length))).toEqual(new Set([18, 20]));
  for (const rows of seen) {
    expect(new Set(rows.map((row) => row < 20)).size).toBe(1);
    expect(rows.every((row) => rows.includes(row ^ 1))).toBe(true);
  }
});

test("the count of a learner that does not tune itself is the best of inner folds on the survivors", async () => {
  const random = createRandom(1);
  // Every variable is a noisy copy of one cause, so later components can only fit noise.
  const causes = normalRows(random, 40, 1);
  const x = causes.map(([cause]) => Array.from({ length: 12 }, () => cause + 0.3 * random.normal()));
  const y = causes.map(([cause]) => cause + 0.5 * random.normal());
  const model = sensitivityPls().fit({ x, y });
  const survivors = x.map((row) => Array.from(model.fitted.elimination.selected, (k) => row[k]));
  const cv = await crossValidate(pls(), { x: survivors, y }, { folds: innerSplitter({ x: survivors, y }) });
  expect([model.components, cv.minimum < cv.maxComponents]).toEqual([cv.minimum, true]);
});

test("a classifier stays one", () => {
  const { x } = curved(createRandom(3), 100, 5);
  const plugin = defineElimination({ name: "sparing", summary: "Drops variables", learner: kernelPlsDa });
  const model = plugin({ resamples: 3 }).fit({
    x,
    y: x.map((row) => (Math.abs(row[3]) > 0.7 ? "far" : "near")),
  });
  expect(model.fitted.elimination.ranking[0]).toBe(3);
  expect(
    model.classify([
      [0, 0, 0, 1.5, 0],
      [0, 0, 0, 0, 0],
    ]),
  ).toEqual(["far", "near"]);
});
