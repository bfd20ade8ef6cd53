import {
  DataError,
  type DataInput,
  type DataSet,
  type Matrix,
  type Method,
  type Warning,
} from "@foldwise/core";
import { alignSpectra, hasGaps, layoutOf, withPlace } from "@foldwise/core/toolkit";
import { rowOf } from "@foldwise/linalg";
import { dot } from "@foldwise/linalg/toolkit";
import { matchTestSet } from "../test-curves.js";

/** Before the search, so that a wrong file costs no time. A test figure is honest only for samples that the search never saw. */
export function checkTestSet(input: DataInput, data: DataSet, accepts: Method["accepts"]): Warning[] {
  const test = withPlace("The test set", () => {
    const checked = matchTestSet(input, data, accepts).data;
    const aligned = alignSpectra({ ...layoutOf(data), variableNames: data.variableNames }, checked, accepts);
    return { ...checked, ...aligned };
  });
  // Different samples may well share a few readings, or their scalars and factors; then the response must agree too.
  const few = hasGaps(data.x) || hasGaps(test.x) || data.parts?.every(({ kind }) => kind !== "curve");
  const keys = ({ x, y }: DataSet): string[] =>
    Array.from({ length: x.rows }, (_, row) => `${fingerprint(x, row)} ${few ? fingerprint(y, row) : ""}`);
  const seen = new Set(keys(data));
  const repeated = keys(test).filter((one) => seen.has(one)).length;
  if (repeated === test.x.rows)
    throw new DataError("Every spectrum of the test set is also in the calibration, so it tests nothing.");
  const message = `${repeated} of the ${test.x.rows} test spectra are also in the calibration, which flatters the test figure.`;
  return repeated > 0 ? [{ code: "TEST_OVERLAP", message }] : [];
}

/** Of a row's measured values. */
function fingerprint(matrix: Matrix, row: number): string {
  const whole = rowOf(matrix, row);
  const values = whole.some(Number.isNaN) ? whole.filter((value) => !Number.isNaN(value)) : whole;
  const { length } = values;
  return `${values[0]} ${values[length >> 1]} ${values[length - 1]} ${dot(values, 0, values, 0, length)}`;
}
