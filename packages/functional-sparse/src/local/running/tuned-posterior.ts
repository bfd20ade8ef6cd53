// Fits the two densities, and chooses the bandwidth by the share of right calls over all held-out cases and times.
import {
  DataError,
  type DataSet,
  type FitContext,
  type Matrix,
  type Piecewise,
  SettingError,
  type Warning,
} from "@foldwise/core";
import { rowPlace, trainingRows } from "@foldwise/core/toolkit";
import { rowOf, selectRows, zeros } from "@foldwise/linalg";
import { type FoldTask, innerFolds, tune } from "@foldwise/validate/toolkit";
import { gridOf } from "../../path/grids.js";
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

export function* tunedPosterior(
  settings: RunningProbabilitySettings,
  signals: Signals,
  data: DataSet,
  context: FitContext,
): Piecewise<Trained> {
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

  /** rows × times: 1 where the case is called wrongly. */
  function wrongCalls(posterior: Posterior, rows: readonly number[]): Matrix {
    const own = Float64Array.from(rows, (row) => priors[row]);
    const odds = runningOdds(signals, posterior, selectRows(x, rows), own, backend);
    const truths = rows.map(isPriorClass);
    return {
      ...odds,
      data: odds.data.map((value, at) => Number(value > 0 !== truths[Math.floor(at / odds.columns)])),
    };
  }

  /** For each held-out case, its wrong calls at the times at which it was read. */
  function* loss({ fold, choices }: FoldTask): Iterable<Matrix | null> {
    const heldOut = Array.from(fold.heldOutRows);
    for (const { bandwidth } of choices) {
      const posterior = fit(Array.from(fold.trainingRows), bandwidth);
      const [wrong, counts] = [posterior && wrongCalls(posterior, heldOut), zeros(heldOut.length, 1)];
      for (let i = 0; wrong && i < wrong.rows; i++) {
        const values = rowOf(x, heldOut[i]);
        counts.data[i] = rowOf(wrong, i).reduce(
          (sum, one, j) => (one && isRead(signals, values, j) ? sum + 1 : sum),
          0,
        );
      }
      yield wrong && counts;
    }
  }

  const grid = gridOf(settings.bandwidth, settings.bandwidths, BANDWIDTHS);
  const { choice, warnings } =
    grid.values.length > 1 && signals.priorColumn >= 0
      ? yield* tune({ folds: innerFolds(data, settings, backend), grids: [grid], loss })
      : { choice: { bandwidth: grid.values[0] }, warnings: [] };
  const posterior = fit(all, choice.bandwidth);
  if (!posterior)
    throw new DataError(
      "within a class, a curve does not vary about its mean or is a combination of the others. Leave it out.",
    );
  const wrong = wrongCalls(posterior, all);
  const accuracy = signals.axis.map(
    (_, j) => weightOf(all.filter((_row, i) => wrong.data[i * wrong.columns + j] === 0)) / weightOf(all),
  );
  return { ...posterior, priorClass, share, accuracy, warnings };
}
