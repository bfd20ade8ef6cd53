import {
  CancelledError,
  defineEstimator,
  definePreprocessor,
  formatSpecs,
  loadModel,
  parseSpecs,
  pipeline,
  saveModel,
  toDataSet,
} from "@foldwise/core";
import { toRows, zeros } from "@foldwise/linalg";
import { describe, expect, test } from "vitest";

/** Predicts the sum of each row's values, each times its column's number or position. */
function summing(name, accepts) {
  const fitOn = (axis, responses) => ({
    predict(x) {
      const out = zeros(x.rows, responses);
      for (const [row, values] of toRows(x).entries())
        out.data[row * responses] = values.reduce(
          (sum, value, k) => sum + (value || 0) * (axis?.[k] ?? k + 1),
          0,
        );
      return out;
    },
    onAxis: (other) => fitOn(other, responses),
    save: () => ({}),
  });
  return defineEstimator({
    name,
    summary: name,
    accepts,
    fit: (_, { y }, { axis }) => fitOn(axis, y.columns),
    restore: (_, __, { axis, responses }) => fitOn(axis, responses),
  });
}
const plain = summing("plain", {});
const lessMean = definePreprocessor({
  name: "less-mean",
  summary: "Subtracts the mean of all training values",
  kind: "learned",
  learn: (_, { x }) => ({ mean: x.data.reduce((a, b) => a + b) / x.data.length }),
  prepare: (_, __, learned) => ({
    warnings: [{ code: "SHIFTED", message: "Shifted." }],
    describe: () => ({ facts: [{ label: "Mean", value: learned.number("mean") }] }),
    apply: (row, out) => out.set(row.map((value) => value - learned.number("mean"))),
  }),
});

const hip = {
  x: [
    [1, 2],
    [3, 6],
  ],
  axis: [0, 0.5],
};
const knee = [
  [10, 20, 30],
  [40, 50, 30],
];
const data = { x: { hip, knee, age: [7, 9], sex: ["m", "f"] }, y: [1, 2] };

describe("named predictors", () => {
  test("stand side by side, a factor as one column a level", () => {
    const { x, variableNames } = toDataSet(data);
    expect(variableNames).toEqual([
      "hip@0",
      "hip@0.5",
      "knee@1",
      "knee@2",
      "knee@3",
      "age",
      "sex=f",
      "sex=m",
    ]);
    expect(toRows(x)[0]).toEqual([1, 2, 10, 20, 30, 7, 0, 1]);
  });

  test("are matched by name and level, in any order, also after saving", () => {
    const model = plain().fit(data);
    const first = { sex: ["m"], unused: [5], age: [7], knee: [knee[0]], hip: { ...hip, x: [hip.x[0]] } };
    for (const one of [model, loadModel(saveModel(model), [plain])])
      expect(one.predict({ x: first }).data[0]).toBe(model.predict(data).data[0]);
  });

  test("are preprocessed curve by curve, and each curve's lesson is saved and shown", () => {
    const model = loadModel(saveModel(pipeline([lessMean()], plain()).fit(data)), [plain, lessMean]);
    expect(toRows(model.transform(data).x)[0]).toEqual([-2, -1, -20, -10, 0, 7, 0, 1]);
    expect(model.describe().facts).toEqual([
      { label: "less-mean: hip: Mean", value: 3 },
      { label: "less-mean: knee: Mean", value: 30 },
    ]);
    expect(model.warnings[1].message).toBe("less-mean: knee: Shifted.");
  });

  test("a new level is refused, or arrives as zeros where the method takes it", () => {
    const next = { x: { ...data.x, sex: ["m", "x"] } };
    expect(() => plain().fit(data).predict(next)).toThrow('sex: row 2 has the level "x"');
    const { x } = summing("open", { newLevels: true })().fit(data).transform(next);
    expect(toRows(x)[1].slice(-2)).toEqual([0, 0]);
  });

  test.each([
    [{ hip, knee }, 'needs the predictor "age"'],
    [{ ...data.x, sex: [1, 2] }, "sex: the model takes a label"],
    [{ ...data.x, hip: { ...hip, axis: [0, 1] } }, "hip: The axis of the spectra"],
    [{ ...data.x, age: [1] }, "x.age has 1 rows but x.hip has 2"],
    [{ ...data.x, age: [1, Number.NaN] }, "x.age, entry 2"],
    [
      { a: { x: knee, samples: ["p", "q"] }, b: { x: knee, samples: ["q", "p"] } },
      'Row 1 is sample "q" in x.b',
    ],
  ])("a mismatch is named: %#", (x, message) => {
    expect(() => plain().fit(data).predict({ x })).toThrow(message);
  });

  test("a damaged list of parts is a fault of the file", () => {
    const file = JSON.parse(saveModel(plain().fit(data)));
    file.parts.pop();
    expect(() => loadModel(JSON.stringify(file), [plain])).toThrow(
      expect.objectContaining({ code: "INVALID_MODEL_FILE", message: expect.stringContaining("6 columns") }),
    );
  });
});

describe("gaps and own grids", () => {
  const sparse = {
    x: [
      { axis: [3, 1], values: [30, 10] },
      { axis: [2], values: [5] },
    ],
    y: [0, 1],
  };

  test("curves are put on the union of their grids", () => {
    const { x, axis } = toDataSet(sparse, { gaps: true });
    expect([...axis]).toEqual([1, 2, 3]);
    expect(toRows(x)).toEqual([
      [10, Number.NaN, 30],
      [Number.NaN, 5, Number.NaN],
    ]);
  });

  test("a method that takes no gaps refuses them, and says what to do", () => {
    expect(() => plain().fit(sparse)).toThrow(/row 1, column 2 \(2\): received NaN.*fill-gaps/);
    const behindStep = pipeline([lessMean()], summing("gappy", { gaps: true })());
    expect(() => behindStep.fit(sparse)).toThrow("received NaN");
  });

  test("new curves may cover part of the axis, and leave it only where the method allows", () => {
    const [within, beyond] = [2, 2.5].map((at) => ({ x: [{ axis: [at], values: [4] }] }));
    const model = summing("gappy", { gaps: true })().fit(sparse);
    expect(model.predict(within).data[0]).toBe(8);
    expect(() => model.predict(beyond)).toThrow("takes gaps but no new positions");
    expect(summing("free", { gaps: true, anyAxis: true })().fit(sparse).predict(beyond).data[0]).toBe(10);
  });

  test("a first step that takes any axis is prepared anew", () => {
    const moment = definePreprocessor({
      name: "moment",
      summary: "Σ position × value",
      kind: "row-wise",
      accepts: { gaps: true, anyAxis: true },
      prepare: (_, { axis }) => ({
        output: { variables: 1, axis: null },
        apply: (row, out) => out.fill(row.reduce((sum, value, k) => sum + (value || 0) * axis[k], 0)),
      }),
    });
    expect(
      pipeline([moment()], plain())
        .fit(sparse)
        .predict({ x: [{ axis: [2.5], values: [4] }] }).data[0],
    ).toBe(10);
    const named = pipeline([moment()], plain()).fit({ x: { visits: sparse.x, age: sparse.y }, y: sparse.y });
    expect(named.predict({ x: { age: [3], visits: [{ axis: [2.5], values: [4] }] } }).data[0]).toBe(
      10 + 2 * 3,
    );
  });

  test("two values at one position are refused", () => {
    expect(() => toDataSet({ x: [{ axis: [1, 1], values: [2, 3] }], y: [1] })).toThrow(
      "curve 1: has two values at 1",
    );
  });
});

describe("curves as the response", () => {
  test("are named by position, and the mean curve passes over gaps", () => {
    const plugin = summing("curves", { responseGaps: true });
    const y = {
      x: [
        [1, Number.NaN],
        [3, 8],
      ],
      axis: [0, 0.5],
    };
    const model = loadModel(saveModel(plugin().fit({ x: knee, y })), [plugin]);
    expect(model.responses).toEqual(["y@0", "y@0.5"]);
    expect([...model.responseMeans]).toEqual([2, 8]);
    expect([...model.responseParts[0].axis]).toEqual([0, 0.5]);
    expect(() => plain().fit({ x: knee, y })).toThrow("y, row 1, column 2 (y@0.5)");
  });

  test("may be named x and y", () => {
    expect(toDataSet({ x: knee, y: { x: hip.x, y: knee } }).responseParts.map(({ name }) => name)).toEqual([
      "x",
      "y",
    ]);
  });
});

test("settings may hold texts and records, which survive the text form", () => {
  const fields = {
    of: { type: "texts", summary: "Of", required: true },
    size: { type: "integer", summary: "Size", default: 5 },
  };
  const plugin = defineEstimator({
    name: "terms",
    summary: "Terms",
    settings: { terms: { type: "records", fields, summary: "Terms" } },
    fit() {},
    restore() {},
  });
  const { estimator } = plugin({ terms: [{ of: ["age", "850", "a b"] }] });
  const text = formatSpecs([estimator]);
  expect(text).toBe('terms(terms=[{of=[age,"850","a b"],size=5}])');
  expect(parseSpecs(text)[0].settings).toEqual(estimator.settings);
  expect(() => plugin({ terms: [{ of: [], sise: 3 }] })).toThrow(
    'terms, entry 1: there is no setting "sise"',
  );
});

test("a long fit reports its progress and stops when its caller aborts", () => {
  const slow = defineEstimator({
    name: "slow",
    summary: "Counts",
    fit(_, __, { progress }) {
      for (let done = 1; done <= 10; done++) progress({ stage: "sweeps", done, total: 10 });
    },
    restore() {},
  });
  const controller = new AbortController();
  const seen = [];
  const onProgress = ({ done }) => seen.push(done) === 3 && controller.abort();
  expect(() => slow().fit(data, { signal: controller.signal, onProgress })).toThrow(CancelledError);
  expect(seen).toEqual([1, 2, 3]);
});
