import { DataError, type Spectra, type TaskOptions } from "@foldwise/core";
import { columnsOf, partsOf, reporter, rowPlace, toSpectra } from "@foldwise/core/toolkit";
import { rowOf } from "@foldwise/linalg";
import { weightList } from "../checks.js";
import { curveRows } from "../face/curve-sums.js";
import type { NamedRows } from "./joint-analysis.js";
import { NO_VALUES } from "./prior.js";
import type { FpcaInput } from "./types.js";

export interface CheckedCurves {
  readonly spectra: Spectra;
  readonly curves: readonly NamedRows[];
}

/** The curves among the predictors; scalars and factors are passed over. A matrix without an axis is on 1, 2, … */
export function curvesIn(
  spectra: Spectra,
  weights: Float64Array | null,
  task: TaskOptions = {},
): NamedRows[] {
  const progress = reporter(task);
  const { x, axis, parts } = spectra;
  const curves = partsOf({ axis, parts, variableNames: null }, x.columns, "curve").flatMap((part) => {
    if (part.kind !== "curve") return [];
    const own = columnsOf(x, part);
    for (let i = 0; i < own.rows; i++) {
      if (!rowOf(own, i).every(Number.isNaN)) continue;
      throw new DataError(`${part.name}, ${rowPlace(spectra, i)}: ${NO_VALUES}`);
    }
    return [{ ...curveRows(own, part.axis, weights, progress), name: part.name }];
  });
  if (curves.length === 0) throw new DataError("there is no curve among the predictors.");
  return curves;
}

export function checkCurves(input: FpcaInput, task?: TaskOptions): CheckedCurves {
  const spectra = toSpectra(input, { gaps: true });
  const other = spectra.parts?.find(({ kind }) => kind !== "curve");
  if (other) throw new DataError(`${other.name} is a ${other.kind}; only curves can be analysed.`);
  const given = "weights" in input ? input.weights : null;
  const weights = given ? weightList(given, spectra.x.rows) : null;
  return { spectra, curves: curvesIn(spectra, weights, task) };
}

export function onlyCurve({ curves }: CheckedCurves): NamedRows {
  if (curves.length === 1) return curves[0];
  const names = curves.map(({ name }) => name).join(", ");
  throw new DataError(`one curve a sample is needed, but there are ${names}. Use jointFpca.`);
}

/** New curves for an analysis on `axis`. Those that came without an axis are taken to be on it. */
export function newCurve({ spectra }: CheckedCurves, rows: NamedRows, axis: Float64Array): NamedRows {
  if (spectra.axis || spectra.parts) return rows;
  if (rows.axis.length === axis.length) return { ...rows, axis };
  throw new DataError(
    `the curves have ${rows.axis.length} values where the axis has ${axis.length}. Give their own as { x, axis }.`,
  );
}
