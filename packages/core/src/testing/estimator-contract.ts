import { type Matrix, multiply, zeros } from "@foldwise/linalg";
import { asRow } from "@foldwise/linalg/toolkit";
import type { DataSet } from "../contracts/data.js";
import type { Method, Model } from "../contracts/model.js";
import type { Plugin } from "../contracts/plugin.js";
import { subset } from "../data/rows.js";
import { loadModel, saveModel } from "../model/model-file.js";
import { writeState } from "../model/state-writer.js";
import { createRandom } from "../random.js";
import {
  type ContractCheck,
  type ContractOptions,
  contractData,
  expectClose,
  modelChecks,
  settingsChecks,
} from "./checks.js";
import { diagnosticChecks } from "./diagnostic-checks.js";
import { plainMoments } from "./plain-moments.js";
import { lockstepPaths } from "./shortcut-claims.js";

/** Rounding, which the rows' order changes, may stop an iterative fit one step sooner or later. */
const CONVERGED = 1e-5;

/** The promises that every estimator must keep, built in or not. */
export function estimatorContract<S>(
  plugin: Plugin<S, Method>,
  options: ContractOptions<S> = {},
): ContractCheck[] {
  const data = contractData(options, plugin.info);
  const method = (): Method => plugin(options.settings);
  const checks = [
    ...settingsChecks(plugin, (given) => plugin(given).estimator.settings, options.settings),
    ...modelChecks(method, [plugin], data, wholePath),
    ...diagnosticChecks(method, plugin, data),
  ];
  checks.push({
    name: "predicts the whole path, if it can, as it does model by model",
    run() {
      const model = method().fit(data);
      if (!model.fitted.predictPath) return;
      const expected = wholePath(model, data);
      const path = { ...expected, data: expected.data.map(() => Number.NaN) };
      model.fitted.predictPath(data.x, path);
      expectClose(path, expected, "predictPath");
    },
  });
  checks.push({
    name: "gives the slopes of its path, if it says that it is linear",
    run() {
      const model = method().fit(data);
      const slopes = model.fitted.pathCoefficients?.();
      if (!slopes) return;
      const lessFirstRow = (matrix: Matrix): Matrix => ({
        ...matrix,
        data: matrix.data.map((value, i) => value - matrix.data[i % matrix.columns]),
      });
      expectClose(
        multiply(lessFirstRow(data.x), slopes, { transposeB: true }),
        lessFirstRow(wholePath(model, data)),
        "pathCoefficients",
      );
    },
  });
  checks.push({
    name: "describes itself in finite numbers, and alike after saving and loading",
    run() {
      const model = method().fit(data);
      const [before, after] = [model, loadModel(saveModel(model), [plugin])].map((one) =>
        writeState(one.describe(), "describe()"),
      );
      if (before !== after) throw new Error("The loaded model describes itself differently.");
    },
  });
  checks.push({
    name: "tunes itself and predicts alike, whatever the order of the rows",
    run() {
      const [model, shuffled] = [data, subset(data, createRandom(1).permutation(data.x.rows))].map((rows) =>
        method().fit(rows),
      );
      if (shuffled.components !== model.components)
        throw new Error(
          `The shuffled rows give the count ${shuffled.components} instead of ${model.components}.`,
        );
      expectClose(
        shuffled.predict(data),
        model.predict(data),
        "shuffled rows",
        options.monteCarloError ?? CONVERGED,
      );
    },
  });
  if (method().estimator.fitMoments) {
    const uneven = new Float64Array(data.x.rows).map((_, row) => 0.5 + (row % 3));
    for (const weights of [null, uneven]) {
      checks.push({
        name: `fits the same from moments as from rows, ${weights ? "with" : "without"} weights`,
        run() {
          const weighted = { ...data, weights };
          const fromMoments = method().fitMoments(plainMoments(weighted, method().estimator.scaling), data);
          const fromRows = method().fit(weighted);
          expectClose(wholePath(fromMoments, data), wholePath(fromRows, data), "fitMoments", 1e-7);
          // These moments know nothing of groups.
          if (data.groups || !fromRows.offers().distances) return;
          const [found, expected] = [fromMoments, fromRows].map((model) => {
            const { t2, q } = model.diagnose(data, { components: 1 });
            // As a share of the whole, since Q may be rounding alone.
            const whole = model.space.kind === "none" ? 1 : model.space.totalSquares / model.space.weight;
            return asRow(Float64Array.of(...t2, ...q.map((value) => value / whole)));
          });
          expectClose(found, expected, "T² and Q after fitMoments", 1e-6);
        },
      });
    }
  }
  const lockstep = method().estimator.lockstep?.();
  if (lockstep) {
    checks.push({
      name: "fits the same in lockstep as from rows",
      run() {
        const unweighted = { ...data, weights: null };
        const model = method().fit(unweighted);
        const moments = plainMoments(unweighted, method().estimator.scaling);
        for (const path of lockstepPaths(lockstep, moments, data.x, model.maxComponents))
          expectClose(path, wholePath(model, data), "lockstep", 1e-7);
      },
    });
  }
  return checks;
}

function wholePath(model: Model, data: DataSet): Matrix {
  const responses = model.responses.length;
  const path = zeros(data.x.rows, model.maxComponents * responses);
  for (let components = 1; components <= model.maxComponents; components++) {
    for (const [i, value] of model.predict(data, { components }).data.entries()) {
      path.data[Math.floor(i / responses) * path.columns + (components - 1) * responses + (i % responses)] =
        value;
    }
  }
  return path;
}
