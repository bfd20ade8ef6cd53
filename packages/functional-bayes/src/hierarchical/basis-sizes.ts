// The number of splines, by how well least squares predicts the mean curve of a subject that is left out. That has a
// closed form, so tuning costs next to nothing and is the same for both kinds of inference.
import { type Backend, type CurvePart, type Matrix, SettingError, type Warning } from "@foldwise/core";
import { columnsOf, runPieces } from "@foldwise/core/toolkit";
import { gram, multiply } from "@foldwise/linalg";
import { dot, solveLowerRows } from "@foldwise/linalg/toolkit";
import { type Choice, tune } from "@foldwise/validate/toolkit";
import type { HierarchicalFosrSettings } from "./settings.js";
import { factorOf, splineCoefficients, splinesOn } from "./splines.js";

const BASIS_SIZES = [10, 15, 20, 30, 40, 60];
/** By default these follow, while the largest wins. */
const FURTHER_SIZES = [90, 130];
/** The fewest splines win whose squared error is within this share of the least. */
const SLACK = 0.01;

export function chooseSizes(
  curves: readonly CurvePart[],
  pointwise: PointwiseFit,
  { basisSize, basisSizes }: HierarchicalFosrSettings,
  backend: Backend,
): { sizes: number[]; warnings: Warning[] } {
  const warnings: Warning[] = [];
  const leftOut = leftOutPredictions(pointwise);
  const sizes = curves.map((curve) => {
    if (basisSize !== undefined) {
      if (basisSize <= curve.size) return basisSize;
      throw new SettingError(`basisSize is ${basisSize}, but "${curve.name}" has only ${curve.size} points.`);
    }
    const within = (list: readonly number[]): number[] =>
      [...new Set(list.map((size) => Math.min(size, curve.size)))].sort((a, b) => a - b);
    const values = within(basisSizes ?? BASIS_SIZES);
    const richer = basisSizes ? [] : within(FURTHER_SIZES).filter((size) => !values.includes(size));
    const names = { name: "basisSize", label: `basis size for ${curve.name}`, list: "basisSizes" };
    // The prior smooths a basis that is larger than it need be, so only the top is warned of.
    const grid = { ...names, values, richer, limits: [values[0], curve.size] as const };
    const [observed, predicted] = [columnsOf(pointwise.means, curve), columnsOf(leftOut, curve)];
    function criterion({ choice }: { choice: Choice }): number[] {
      const splines = splinesOn(curve.axis, choice.basisSize);
      const coefficients = splineCoefficients(splines, predicted, backend);
      const smooth = multiply(coefficients, splines.values, { transposeB: true, backend });
      return [smooth.data.reduce((sum, value, at) => sum + (value - observed.data[at]) ** 2, 0)];
    }
    const tuned = runPieces(tune({ grids: [grid], slack: SLACK, criterion }));
    warnings.push(...tuned.warnings);
    return tuned.choice.basisSize;
  });
  return { sizes, warnings };
}

/** The least-squares fit of the subjects' mean curves on their covariates, at each point by itself. */
export interface PointwiseFit {
  /** I × D each. */
  readonly means: Matrix;
  readonly departures: Matrix;
  readonly leverages: Float64Array;
}

export function fitPointwise(means: Matrix, design: Matrix, backend: Backend): PointwiseFit {
  const size = design.columns;
  const orthonormal = { ...design, data: design.data.slice() };
  solveLowerRows(factorOf(gram(design, { backend }), backend), orthonormal, backend);
  const fitted = multiply(orthonormal, multiply(orthonormal, means, { transposeA: true, backend }), {
    backend,
  });
  return {
    means,
    departures: { ...means, data: means.data.map((value, at) => value - fitted.data[at]) },
    leverages: new Float64Array(means.rows).map((_, i) =>
      dot(orthonormal.data, i * size, orthonormal.data, i * size, size),
    ),
  };
}

/** yᵢ − residualᵢ/(1 − leverageᵢ). A subject that alone settles an effect cannot be left out, and keeps its own curve. */
function leftOutPredictions({ means, departures, leverages }: PointwiseFit): Matrix {
  const data = means.data.map((value, at) => {
    const spare = 1 - leverages[Math.floor(at / means.columns)];
    return spare > 1e-6 ? value - departures.data[at] / spare : value;
  });
  return { ...means, data };
}
