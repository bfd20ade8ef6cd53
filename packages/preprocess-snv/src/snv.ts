import { DataError, definePreprocessor, type Plugin, type Preprocessor } from "@foldwise/core";

/** A deviation this small a share of the row's values is rounding noise. */
const ROUNDING = 64 * Number.EPSILON;

/** Standard normal variate: (x − mean) / deviation along each row, with the n − 1 divisor. */
export const snv: Plugin<Record<string, never>, Preprocessor> = definePreprocessor({
  name: "snv",
  kind: "row-wise",
  summary: "Standard normal variate: gives each spectrum mean 0 and deviation 1",
  module: import.meta.url,
  prepare(_settings, { variables }) {
    if (variables < 2) throw new DataError(`a spectrum needs 2 or more variables; these have ${variables}.`);
    return { apply: standardize };
  },
});

function standardize(row: Float64Array, out: Float64Array): void {
  const n = row.length;
  // Measuring from the first value keeps a large offset out of the sums.
  const origin = row[0];
  let sum = 0;
  let spread = 0;
  for (let k = 0; k < n; k++) {
    sum += row[k] - origin;
    spread += Math.abs(row[k] - origin);
  }
  // In units of the spread, no square underflows.
  const mean = sum / n;
  const unit = 1 / spread;
  let squares = 0;
  for (let k = 0; k < n; k++) {
    const centred = (row[k] - origin - mean) * unit;
    out[k] = centred;
    squares += centred * centred;
  }
  const deviation = Math.sqrt(squares / (n - 1));
  if (!(deviation * spread > ROUNDING * Math.abs(origin))) {
    throw new DataError(
      `the spectrum is flat (every value is ${origin}, to rounding), so it has no deviation to divide by. ` +
        "Remove the sample or leave out this step.",
    );
  }
  const scale = 1 / deviation;
  for (let k = 0; k < n; k++) out[k] *= scale;
}
