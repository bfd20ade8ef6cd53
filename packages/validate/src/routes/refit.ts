// One fold from its rows, through the steps to the score.
import type { DataSet, Estimator, FitContext, Preprocessor, Warning } from "@foldwise/core";
import { fitSteps, labelsOf, subset, trainingRows } from "@foldwise/core/toolkit";
import { addWarning, type Scoring, score, type Tally } from "../tally.js";
import { predictPath } from "./predict.js";

export interface FoldRows {
  readonly fold: number;
  readonly rows: Int32Array;
  readonly training: DataSet;
  readonly heldOut: DataSet;
  /** From the steps so far. */
  readonly warnings: readonly Warning[];
}

export function divide(data: DataSet, fold: number, rows: Int32Array): FoldRows {
  return {
    fold,
    rows,
    training: subset(data, trainingRows(data, rows)),
    heldOut: subset(data, rows),
    warnings: [],
  };
}

/** The steps learn from the training rows alone, and are then applied to both sides. */
export function throughSteps(steps: readonly Preprocessor[], sides: FoldRows): FoldRows {
  const { output, transform, warnings } = fitSteps(steps, sides.training);
  return {
    ...sides,
    training: output,
    heldOut: transform(sides.heldOut),
    warnings: [...sides.warnings, ...warnings],
  };
}

export function fitAndScore(
  tally: Tally,
  scoring: Scoring,
  estimator: Estimator,
  context: Pick<FitContext, "maxComponents" | "backend">,
  sides: FoldRows,
): void {
  const fitted = estimator.fit(sides.training, { ...context, ...labelsOf(sides.training) });
  const shape = { maxComponents: context.maxComponents, responses: sides.training.y.columns };
  score(tally, scoring, sides.fold, sides.rows, predictPath(fitted, sides.heldOut.x, shape));
  for (const warning of [...sides.warnings, ...(fitted.warnings ?? [])]) addWarning(tally, warning);
}
