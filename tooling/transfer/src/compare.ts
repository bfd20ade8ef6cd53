import { type DataSet, preprocess, type Spectra } from "@foldwise/core";
import { subset } from "@foldwise/core/toolkit";
import { pls } from "@foldwise/pls";
import { learnPds } from "@foldwise/preprocess-axis";

export const COMPONENTS = 10;

/** Root mean square errors on the test samples. */
export interface Comparison {
  readonly primary: number;
  readonly before: number;
  readonly after: number;
}

/** Every fourth row tests and the rest calibrate. Every eighth, all among those that calibrate, transfers. */
export function splitRows(count: number): Record<"calibration" | "transfer" | "test", number[]> {
  const rows = Array.from({ length: count }, (_, row) => row);
  return {
    calibration: rows.filter((row) => row % 4 !== 0),
    transfer: rows.filter((row) => row % 8 === 1),
    test: rows.filter((row) => row % 4 === 0),
  };
}

/** Calibrates one response on `primary`, and predicts from `secondary` with and without standardisation. */
export function compare(primary: DataSet, secondary: DataSet): Comparison {
  const { calibration, transfer, test } = splitRows(primary.x.rows);
  const model = pls({ components: COMPONENTS }).fit(subset(primary, calibration));
  const step = learnPds({ primary: subset(primary, transfer), secondary: subset(secondary, transfer) });
  const errorOf = (spectra: Spectra): number => {
    const residuals = model.predict(spectra).data.map((value, i) => value - primary.y.data[test[i]]);
    return Math.hypot(...residuals) / Math.sqrt(test.length);
  };
  return {
    primary: errorOf(subset(primary, test)),
    before: errorOf(subset(secondary, test)),
    after: errorOf(preprocess([step], subset(secondary, test))),
  };
}
