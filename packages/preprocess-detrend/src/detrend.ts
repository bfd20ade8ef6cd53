import { definePreprocessor, type Plugin, type Preprocessor, SettingError } from "@foldwise/core";
import { polynomialBasis, removeProjection } from "@foldwise/linalg/toolkit";

export interface DetrendSettings {
  /** Degree of the polynomial, from 0 (the mean) to 100. Default 2. */
  readonly order: number;
}

/** Subtracts from each spectrum its least-squares polynomial in the axis values, or in the index without an axis. */
export const detrend: Plugin<DetrendSettings, Preprocessor> = definePreprocessor<DetrendSettings>({
  name: "detrend",
  kind: "row-wise",
  summary: "Subtracts from each spectrum its least-squares polynomial",
  module: import.meta.url,
  settings: {
    order: { type: "integer", min: 0, max: 100, default: 2, summary: "Degree of the polynomial" },
  },
  prepare({ order }, { variables, axis }) {
    if (order + 2 > variables) {
      throw new SettingError(
        `order must be at most ${variables - 2} to leave anything of ${variables} variables; received ${order}.`,
      );
    }
    const [basis] = polynomialBasis(axis ?? new Float64Array(variables).map((_, k) => k), order);
    return {
      apply(row, out) {
        out.set(row);
        removeProjection(out, basis);
      },
    };
  },
});
