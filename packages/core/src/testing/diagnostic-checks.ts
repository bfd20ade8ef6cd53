// What the contract promises of a model's diagnostics.
import { type Matrix, rowOf } from "@foldwise/linalg";
import { asRow, dot } from "@foldwise/linalg/toolkit";
import type { DataSet } from "../contracts/data.js";
import type { Method, Model } from "../contracts/model.js";
import type { Plugin } from "../contracts/plugin.js";
import { hasGaps } from "../data/gaps.js";
import { subset } from "../data/rows.js";
import { loadModel, saveModel } from "../model/model-file.js";
import { type ContractCheck, expectClose } from "./checks.js";

export function diagnosticChecks(method: () => Method, plugin: Plugin, data: DataSet): ContractCheck[] {
  if (hasGaps(data.x) || data.parts?.every(({ kind }) => kind === "factor")) return [];
  return [
    {
      name: "measures distances that add up to its training data's, and alike after saving and loading",
      run() {
        const model = method().fit(data);
        checkSums(model, data);
        const loaded = loadModel(saveModel(model), [plugin]);
        expectClose(figuresOf(loaded, data), figuresOf(model, data), "the loaded model's distances", 1e-12);
      },
    },
    {
      name: "flags a spectrum that is unlike its training data",
      run() {
        const model = method().fit(data);
        const { flags, limits } = model.diagnose(alienTo(data));
        if (flags[0] === "none" && limits.q !== null)
          throw new Error("A spectrum far outside the range of the training data is within both limits.");
      },
    },
  ];
}

function figuresOf(model: Model, data: DataSet): Matrix {
  const { t2, q, limits } = model.diagnose(data);
  return asRow(Float64Array.of(...t2, ...q, limits.t2 ?? 0, limits.q ?? 0));
}

/** The limits rest on these sums. */
function checkSums(model: Model, data: DataSet): void {
  const { scores, q } = model.diagnose(data, { training: true });
  const { space } = model;
  if (space.kind === "none") return;
  const weighted = (value: (row: number) => number): number =>
    q.reduce((sum, _, row) => sum + (data.weights?.[row] ?? 1) * value(row), 0);
  const [found, expected] = [[weighted((row) => q[row]) / space.totalSquares], [1]];
  for (let a = 0; a < scores.columns; a++) {
    const loading = rowOf(space.loadings, a);
    const squares = weighted((row) => scores.data[row * scores.columns + a] ** 2);
    found[0] += (squares * dot(loading, 0, loading, 0, loading.length)) / space.totalSquares;
    found.push(squares / space.scoreSquares[a]);
    expected.push(1);
  }
  const [actual, wanted] = [found, expected].map((values) => asRow(Float64Array.from(values)));
  expectClose(
    actual,
    wanted,
    "the training rows' sums of squares over the space's (all, then each score)",
    1e-4,
  );
}

/** The first row, with each variable moved up or down by ten times its largest training value. */
function alienTo(data: DataSet): DataSet {
  const alien = subset(data, [0]);
  const { columns, data: values } = data.x;
  const largest = new Float64Array(columns);
  for (const [at, value] of values.entries())
    largest[at % columns] = Math.max(largest[at % columns], Math.abs(value));
  for (const { kind, start, size } of data.parts ?? [])
    if (kind === "factor") largest.fill(0, start, start + size);
  for (let k = 0; k < columns; k++) alien.x.data[k] += (k % 2 ? -10 : 10) * largest[k];
  return alien;
}
