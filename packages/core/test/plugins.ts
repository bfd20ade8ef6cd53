import { DataError, defineEstimator, definePreprocessor, SettingError } from "@foldwise/core";

export const shift = definePreprocessor({
  name: "shift",
  kind: "row-wise",
  summary: "Adds a number and drops leading variables",
  settings: {
    by: { type: "number", default: 1, min: -5, max: 5, summary: "What to add" },
    drop: { type: "integer", default: 0, min: 0, summary: "Variables to drop" },
  },
  check({ by, drop }) {
    if (by === 0 && drop === 0) throw new SettingError("it would do nothing.");
  },
  prepare: ({ by, drop }, { variables, axis }) => ({
    output: drop > 0 ? { variables: variables - drop, axis: axis?.slice(drop) ?? null } : undefined,
    apply(row, out) {
      if (row[0] === 777) throw new DataError("this row is unlucky.");
      for (let k = 0; k < out.length; k++) out[k] = row[k + drop] + by;
      row.fill(0);
    },
  }),
});

export const lessFirst = definePreprocessor({
  name: "less-first",
  kind: "learned",
  summary: "Subtracts the first training row",
  learn: (_settings, { x }) => ({ first: x.data.slice(0, x.columns) }),
  prepare(_settings, { variables }, learned) {
    const first = learned.vector("first", variables);
    return { apply: (row, out) => out.set(row.map((value, k) => value - first[k])) };
  },
});

const multiples = (factors) => ({
  predict: (x, components) => ({
    rows: x.rows,
    columns: factors.length,
    data: new Float64Array(x.rows * factors.length).map(
      (_, i) => components * factors[i % factors.length] * x.data[Math.floor(i / factors.length) * x.columns],
    ),
  }),
  save: () => ({ factors }),
});

export const timesDefinition = {
  name: "times",
  summary: "Predicts the first variable, times the first responses, times the count",
  maxComponents: () => 2,
  fit: (_settings, { y }) => multiples(y.data.slice(0, y.columns)),
  restore: (_settings, saved, { responses }) => multiples(saved.vector("factors", responses)),
};

export const times = defineEstimator(timesDefinition);
