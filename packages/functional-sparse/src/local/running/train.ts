// Fits the two densities, and chooses the bandwidth by the share of right calls over all held-out cases and times.
import { DataError, type DataSet, type FitContext, SettingError, type Warning } from "@foldwise/core";
import { rowPlace, trainingRows } from "@foldwise/core/toolkit";
import { rowOf, selectRows } from "@foldwise/linalg";
import { createTuner } from "@foldwise/validate/toolkit";
import { gridOf } from "../../shared/penalties.js";
import { edgeWarnings } from "../../shared/warnings.js";
import { sumCases } from "./mean-curves.js";
import { fitDensity, type Posterior, runningOdds, type Training } from "./posterior.js";
import { BANDWIDTHS, type RunningProbabilitySettings } from "./settings.js";
import { isRead, priorsOf, type Signals } from "./signals.js";

export interface Trained extends Posterior {
  /** The column of the class that the prior is for, and its share of the training cases. */
  readonly priorClass: number;
  readonly share: number;
  /** At each time, the share of training cases called rightly. */
  readonly accuracy: Float64Array;
  readonly warnings: readonly Warning[];
}

export function train(
  settings: RunningProbabilitySettings,
  signals: Signals,
  data: DataSet,
  context: FitContext,
): Trained {
  const { responses, weights, x } = data;
  const { backend } = context;
  if (responses.length !== 2)
    throw new DataError(`two classes are needed; y has ${responses.length}: ${responses.join(", ")}.`);
  const priorClass = responses.indexOf(settings.priorClass ?? responses[1]);
  if (priorClass < 0)
    throw new SettingError(
      `priorClass must be ${responses.join(" or ")}; received "${settings.priorClass}".`,
    );
  const isPriorClass = (row: number): boolean => data.y.data[2 * row + priorClass] === 1;
  const weightOf = (rows: readonly number[]): number =>
    rows.reduce((sum, row) => sum + (weights?.[row] ?? 1), 0);
  const all = Array.from(trainingRows(data));
  const share = weightOf(all.filter(isPriorClass)) / weightOf(all);
  const priors = priorsOf(signals, x, share, (row) => rowPlace(data, row));
  const training: Training = { signals, data, backend, cases: { priors, sums: sumCases(signals, x) } };

  /** Null if a class's residuals have no spread. */
  function fit(rows: readonly number[], bandwidth: number): Posterior | null {
    const classes = [priorClass, 1 - priorClass].map((column) => {
      const own = rows.filter((row) => data.y.data[2 * row + column] === 1);
      if (own.length > 0) return fitDensity(training, responses[column], own, bandwidth);
      throw new DataError(`a training set has no case of class "${responses[column]}".`);
    });
    return classes.every((density) => density !== null) ? { bandwidth, classes } : null;
  }

  /** At each time, the weight of the cases called rightly. */
  function rightCalls(posterior: Posterior, rows: readonly number[], readOnly: boolean): Float64Array {
    const own = Float64Array.from(rows, (row) => priors[row]);
    const odds = runningOdds(signals, posterior, selectRows(x, rows), own, backend);
    const right = new Float64Array(odds.columns);
    for (const [i, row] of rows.entries()) {
      const [values, truth] = [rowOf(x, row), isPriorClass(row)];
      for (let j = 0; j < right.length; j++) {
        if (odds.data[i * odds.columns + j] > 0 === truth && (!readOnly || isRead(signals, values, j)))
          right[j] += weights?.[row] ?? 1;
      }
    }
    return right;
  }

  /** For each bandwidth, the weight of the held-out calls that are right. */
  function rightsOf(grid: readonly number[]): number[] {
    const { heldOut } = createTuner(data, { folds: settings.innerFolds, seed: settings.seed, backend });
    return grid.map((bandwidth, done) =>
      heldOut.reduce((score, rows) => {
        context.progress?.({ stage: "Choosing the bandwidth", done, total: grid.length });
        const posterior = fit(Array.from(trainingRows(data, rows)), bandwidth);
        if (!posterior) return Number.NEGATIVE_INFINITY;
        return rightCalls(posterior, Array.from(rows), true).reduce((sum, right) => sum + right, score);
      }, 0),
    );
  }

  const grid = gridOf(settings.bandwidth, settings.bandwidths, BANDWIDTHS);
  const tuned = grid.length > 1 && signals.priorColumn >= 0;
  const rights = tuned ? rightsOf(grid) : [];
  const best = tuned ? rights.indexOf(Math.max(...rights)) : 0;
  const bandwidth = grid[best];
  const posterior = fit(all, bandwidth);
  if (!posterior)
    throw new DataError(
      "within a class, a curve does not vary about its mean or is a combination of the others. Leave it out.",
    );
  const total = weightOf(all);
  const wrongs = rights.map((right) => total * signals.axis.length - right);
  // A bandwidth of 1 or more already pools nearly all priors.
  const warnings =
    tuned && bandwidth < 1
      ? edgeWarnings({ name: "bandwidth", list: "bandwidths", values: grid }, wrongs, best)
      : [];
  const accuracy = rightCalls(posterior, all, false).map((right) => right / total);
  return { ...posterior, priorClass, share, accuracy, warnings };
}
