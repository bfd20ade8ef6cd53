import type {
  FitContext,
  Fitted,
  LinearFitted,
  Matrix,
  MatrixInput,
  RestoreContext,
  StateReader,
} from "@foldwise/core";
import {
  coefficientCharts,
  type LinearPath,
  linearFitted,
  partsOf,
  readLinearPath,
} from "@foldwise/core/toolkit";
import { transpose } from "@foldwise/linalg";
import { scaleColumns } from "@foldwise/linalg/toolkit";
import { describeChoice, readChoice, saveChoice } from "./penalty-choice.js";
import { scoresOf } from "./scores.js";
import type { PenalizedPlsSettings } from "./settings.js";
import { linearPathOf, scoreDirections } from "./solution.js";
import type { Solved } from "./solve-penalized.js";

/** A fit on K preprocessed variables and M responses, which reached A components. */
export interface PenalizedPlsFitted extends LinearFitted {
  /** As given, or as tuned. */
  readonly penalty: number;
  /** W, K × A, for the standardised spectra: Wᵀ(I + P)W = I. */
  readonly weights: Matrix;
  /** T, N × A, of spectra that have been through the steps: `model.transform(spectra).x`. */
  scores(x: MatrixInput): Matrix;
  /** β(t), K × M, in y = ∫β(t)x(t)dt + intercept: each coefficient over the axis step at its variable. */
  coefficientCurve(components: number): Matrix;
}

interface Parts extends Pick<Solved, "choice">, Pick<Fitted, "components" | "warnings"> {
  readonly path: LinearPath;
  /** A × K each. The scores are (x − xOffset)·directionsᵀ. */
  readonly weights: Matrix;
  readonly directions: Matrix;
}

export function fittedFrom(
  solved: Solved,
  settings: PenalizedPlsSettings,
  context: FitContext,
): PenalizedPlsFitted {
  const { solution } = solved;
  const directions = scoreDirections(solution, settings.scale.includes("x"));
  const path = linearPathOf(solution, directions, context.maxComponents);
  return createFitted({ ...solved, path, weights: solution.weights, directions }, settings, context);
}

export function restoreFitted(
  settings: PenalizedPlsSettings,
  saved: StateReader,
  context: RestoreContext,
): PenalizedPlsFitted {
  const reached = saved.integer("reached", 0, context.maxComponents);
  const [weights, directions] = ["weights", "directions"].map((field) =>
    saved.matrix(field, reached, context.variables),
  );
  const parts = {
    choice: readChoice(saved, settings),
    path: readLinearPath(saved, context),
    weights,
    directions,
  };
  return createFitted(parts, settings, context);
}

function createFitted(
  parts: Parts,
  { order }: PenalizedPlsSettings,
  { axis, parts: predictors, backend }: FitContext,
): PenalizedPlsFitted {
  const { choice, path, weights, directions } = parts;
  const linear = linearFitted(path, backend);
  return Object.freeze<PenalizedPlsFitted>({
    ...linear,
    components: parts.components,
    warnings: parts.warnings,
    penalty: choice.penalty,
    get weights() {
      return transpose(weights);
    },
    scores: (x) => scoresOf(x, path.xOffset, directions, backend),
    scoreDirections: (divisor) => scaleColumns(directions, divisor),
    coefficientCurve(components) {
      const slopes = linear.coefficients(components);
      const steps = new Float64Array(slopes.rows).fill(1);
      for (const part of partsOf({ axis, parts: predictors, variableNames: null }, slopes.rows, "curve")) {
        if (part.kind === "curve")
          steps.set(
            part.axis.map((_, k) => stepAt(part.axis, k)),
            part.start,
          );
      }
      return {
        ...slopes,
        data: slopes.data.map((value, i) => value / steps[Math.floor(i / slopes.columns)]),
      };
    },
    describe({ components, responses }) {
      const { facts, charts } = describeChoice(choice, order);
      return { facts, charts: [...charts, ...coefficientCharts(linear, components, responses)] };
    },
    save: () => ({ ...saveChoice(choice), ...linear.save(), reached: weights.rows, weights, directions }),
  });
}

/** The mean gap to the neighbours. */
function stepAt(axis: Float64Array, k: number): number {
  if (axis.length < 2) return 1;
  const [before, after] = [Math.max(k - 1, 0), Math.min(k + 1, axis.length - 1)];
  return Math.abs(axis[after] - axis[before]) / (after - before);
}
