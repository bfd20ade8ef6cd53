// Each count adds the support of a sparse direction to the active set, and fits SIMPLS to that set alone.
import { type Matrix, rowOf, zeros } from "@foldwise/linalg";
import { copyOf, inner, range } from "@foldwise/linalg/toolkit";
import { largestSize, spreadColumns } from "../algebra/dense.js";
import { type Training, timesGram } from "../algebra/training-set.js";
import type { Step } from "../method/recipe.js";
import { type Extraction, startSimpls } from "../simpls/extract.js";
import { sparseDirection, type Thresholding } from "./direction.js";

export interface Growth extends Thresholding {
  readonly deflation: "responses" | "loadings";
}

export interface GrownStep extends Step {
  /** One of its components is near the rounding level. */
  readonly doubtful: boolean;
}

/** The models of 1 to `count` components, or fewer if the data are used up. */
export function growModels(training: Training, growth: Growth, count: number): GrownStep[] {
  const { cross, backend } = training;
  const variables = cross.columns;
  const isActive = new Uint8Array(variables);
  const covariances = copyOf(cross);
  const steps: GrownStep[] = [];
  let active: Int32Array = new Int32Array(0);
  let extraction: Extraction | undefined;
  let [converged, iterations] = [true, 0];
  let usedUp = isRounding(training, covariances, zeros(cross.rows, variables));

  while (steps.length < count && !usedUp) {
    const found = sparseDirection(covariances, growth, backend);
    converged &&= found.converged;
    iterations += found.iterations;
    let size = 0;
    for (let k = 0; k < variables; k++) {
      if (found.direction[k] !== 0) isActive[k] = 1;
      size += isActive[k];
    }
    // While the set stays the same, so do the earlier components.
    if (!extraction || size > active.length) {
      active = range(0, variables).filter((k) => isActive[k] === 1);
      extraction = startSimpls(
        size === variables ? training : training.restrict(active),
        Math.min(count, size),
      );
    } else if (!extraction.advance()) break;
    while (extraction.reached <= steps.length && extraction.advance());

    const slopes = spreadColumns(extraction.slopes, active, variables);
    steps.push({
      slopes,
      doubtful: extraction.doubtful > 0,
      details: { sparsity: growth.sparsity, converged, iterations },
    });
    if (steps.length === count) break;
    timesGram(training, slopes, covariances);
    for (let i = 0; i < cross.data.length; i++) covariances.data[i] = cross.data[i] - covariances.data[i];
    usedUp = isRounding(training, covariances, slopes);
    if (growth.deflation === "loadings") {
      covariances.data.set(cross.data);
      for (let m = 0; m < cross.rows; m++) {
        for (const [j, k] of active.entries())
          covariances.data[m * variables + k] =
            extraction.unit * extraction.deflated.data[m * active.length + j];
      }
      usedUp ||= largestSize(covariances.data) === 0;
    }
  }
  return steps;
}

/** Whether YᵀX − BᵀXᵀX is no more than the rounding of its terms, and would select variables at random. */
function isRounding({ xSquares, ySquares }: Training, residual: Matrix, slopes: Matrix): boolean {
  const margin = 4 * Number.EPSILON * Math.sqrt(xSquares.length);
  return ySquares.every((squares, m) => {
    const fitted = inner(
      rowOf(slopes, m).map((slope) => slope * slope),
      xSquares,
    );
    const level = margin * Math.sqrt(squares + fitted);
    return rowOf(residual, m).every((value, k) => Math.abs(value) <= level * Math.sqrt(xSquares[k]));
  });
}
