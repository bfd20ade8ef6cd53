// Plugins as a stranger would write them. Plain JavaScript, because worker threads import this file.
import { isMainThread } from "node:worker_threads";
import { DataError, defineEstimator, definePreprocessor } from "@foldwise/core";
import { multiply, toMatrix, toRows } from "@foldwise/linalg";
import { computeMoments } from "@foldwise/moments";
import { Matrix, solve } from "ml-matrix";

const PENALTIES = [100, 1, 0.01];

function ridgePath({ xtx, xty, x, y }) {
  const slopes = PENALTIES.map((penalty) =>
    solve(Matrix.eye(xtx.rows).mul(penalty).add(toRows(xtx)), new Matrix(toRows(xty))).to2DArray(),
  );
  return {
    predict(spectra, components) {
      const centred = toRows(spectra).map((row) => row.map((value, k) => value - x.mean[k]));
      return toMatrix(
        toRows(multiply(centred, slopes[components - 1])).map((row) =>
          row.map((value, m) => value + y.mean[m]),
        ),
      );
    },
    save: () => ({}),
  };
}

const definition = {
  name: "ridge",
  summary: "Ridge regression along three penalties",
  maxComponents: () => PENALTIES.length,
  fit: (_settings, data) => ridgePath(computeMoments(data)),
  fitMoments: (_settings, moments) => ridgePath(moments),
  restore: () => ({}),
};

export const ridge = defineEstimator({ ...definition, module: import.meta.url });
export const localRidge = defineEstimator({ ...definition, name: "local-ridge" });
export const lostRidge = defineEstimator({
  ...definition,
  name: "lost",
  module: `${import.meta.url}.missing.js`,
});

/** Predicts the first columns of X, so a test can choose the predictions. */
export const echo = defineEstimator({
  name: "echo",
  summary: "Predicts X",
  fit: () => ({ predict: (x) => x, save: () => ({}) }),
  restore: () => ({}),
});

export const dropFirst = definePreprocessor({
  name: "drop-first",
  kind: "row-wise",
  summary: "Squares every variable but the first",
  module: import.meta.url,
  prepare: (_settings, { variables }) => ({
    output: { variables: variables - 1, axis: null },
    apply(row, out) {
      if (row[0] === 777) throw new DataError("this row is unlucky.");
      for (let k = 0; k < out.length; k++) out[k] = row[k + 1] ** 2;
    },
  }),
});

export const overLargest = definePreprocessor({
  name: "over-largest",
  kind: "learned",
  summary: "Divides by the largest training value",
  module: import.meta.url,
  learn: (_settings, { x }) => ({ largest: Math.max(...x.data) }),
  prepare(_settings, _layout, learned) {
    const largest = learned.number("largest");
    return { apply: (row, out) => out.set(row.map((value) => value / largest)) };
  },
});

/**
 * Ridge that misbehaves in workers. On the main thread every fit dawdles, so that a worker has time to
 * start and claim a fold; the run ends as soon as it has.
 */
export const troubled = defineEstimator({
  ...definition,
  name: "troubled",
  module: import.meta.url,
  settings: {
    fault: { type: "choice", choices: ["exit", "throw", "bad-data", "spin"], summary: "What a worker does" },
  },
  fit({ fault }, data) {
    if (isMainThread) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
    else if (fault === "exit") process.exit(3);
    else if (fault === "throw") throw new TypeError("a bug in the plugin");
    else if (fault === "bad-data") throw new DataError("the plugin objects.");
    else while (fault === "spin");
    return ridgePath(computeMoments(data));
  },
});
