import { defineEstimator } from "@foldwise/core";
import { estimatorContract } from "@foldwise/core/testing";
import { coefficientCharts, linearFitted, readLinearPath } from "@foldwise/core/toolkit";
import { toRows } from "@foldwise/linalg";
import { describe, expect, test } from "vitest";

function fitted(path, { backend }) {
  const linear = linearFitted(path, backend);
  return {
    ...linear,
    describe: ({ components, responses }) => ({
      facts: [],
      charts: coefficientCharts(linear, components, responses),
    }),
  };
}

const counting = defineEstimator({
  name: "counting",
  summary: "Slopes 0, 1, 2, … about the first row",
  maxComponents: () => 2,
  fit(_settings, { x, y }, context) {
    const slopes = {
      rows: 2 * y.columns,
      columns: x.columns,
      data: new Float64Array(2 * y.columns * x.columns).map((_, i) => i),
    };
    return fitted(
      { xOffset: x.data.slice(0, x.columns), yOffset: y.data.slice(0, y.columns), slopes },
      context,
    );
  },
  restore: (_settings, saved, context) => fitted(readLinearPath(saved, context), context),
});

describe("contract", () => {
  for (const { name, run } of estimatorContract(counting)) test(name, run);
});

test("coefficients, intercept, predictions and charts can be checked by eye", () => {
  const model = counting().fit({
    x: [
      [1, 2],
      [0, 0],
    ],
    y: [10, 0],
  });
  expect([toRows(model.fitted.coefficients(2)), [...model.fitted.intercept(2)]]).toEqual([[[2], [3]], [2]]);
  expect(model.predict([[2, 3]]).data[0]).toBe(15);
  expect([...model.withComponents(1).describe().charts[0].series[0].values]).toEqual([0, 1]);
  expect(() => model.fitted.coefficients(3)).toThrow("from 1 to 2");
});
