import { DataError, definePreprocessor, type Layout, type Plugin, type Preprocessor } from "@foldwise/core";
import { absoluteSum, checkMonotonic } from "@foldwise/linalg/toolkit";

export interface NormalizeSettings {
  /**
   * What becomes 1: "vector" √Σx², "area" the trapezoid-rule integral of |x| over the axis (over the index
   * without one), or "max" the largest |x|. Default "vector".
   */
  readonly by: "vector" | "area" | "max";
}

type Measure = (row: Float64Array) => number;

/** Divides each spectrum by its size. */
export const normalize: Plugin<NormalizeSettings, Preprocessor> = definePreprocessor<NormalizeSettings>({
  name: "normalize",
  kind: "row-wise",
  summary: "Divides each spectrum by its length, area or largest value",
  module: import.meta.url,
  settings: {
    by: {
      type: "choice",
      choices: ["vector", "area", "max"],
      default: "vector",
      summary: "The size that becomes 1",
    },
  },
  prepare({ by }, input) {
    const measure = by === "area" ? areaOn(input) : by === "max" ? largest : length;
    return {
      apply(row, out) {
        const size = measure(row);
        if (!(size > 0)) {
          throw new DataError(
            "the spectrum is all zeros, so it has no size to divide by. Remove the sample or leave out this step.",
          );
        }
        for (let k = 0; k < row.length; k++) out[k] = row[k] / size;
      },
    };
  },
});

function length(row: Float64Array): number {
  // In units of the absolute sum, no square underflows.
  const unit = absoluteSum(row);
  let squares = 0;
  for (let k = 0; k < row.length; k++) squares += (row[k] / unit) ** 2;
  return unit * Math.sqrt(squares);
}

function largest(row: Float64Array): number {
  let size = 0;
  for (let k = 0; k < row.length; k++) if (Math.abs(row[k]) > size) size = Math.abs(row[k]);
  return size;
}

function areaOn({ variables, axis }: Layout): Measure {
  if (variables < 2) throw new DataError(`an area needs 2 or more variables; the spectra have ${variables}.`);
  if (axis) checkMonotonic(axis);
  const widths = new Float64Array(variables);
  for (let k = 1; k < variables; k++) {
    const half = axis ? Math.abs(axis[k] - axis[k - 1]) / 2 : 0.5;
    widths[k - 1] += half;
    widths[k] += half;
  }
  return (row) => {
    let area = 0;
    for (let k = 0; k < variables; k++) area += widths[k] * Math.abs(row[k]);
    return area;
  };
}
