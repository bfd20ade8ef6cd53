import { type CurvePart, DataError, type DataSet, type Labels, SettingError } from "@foldwise/core";
import { columnsOf, observedMeans, responseCurves, rowPlace, withPlace } from "@foldwise/core/toolkit";
import { checkMonotonic, range } from "@foldwise/linalg/toolkit";

/** A curve is offset + scale·(its standardised values), which makes every fit follow the unit and origin of Y. */
export interface Unit {
  readonly offset: number;
  readonly scale: number;
}

export function checkedCurves(labels: Labels, columns: number, leastPoints: number): readonly CurvePart[] {
  const curves = responseCurves(labels, columns);
  for (const { name, size, axis } of curves) {
    if (size < leastPoints)
      throw new DataError(
        `the response must be a curve of ${leastPoints} or more points; "${name}" has ${size}.`,
      );
    withPlace(`response "${name}"`, () => checkMonotonic(axis));
  }
  return curves;
}

export function singleCurve(labels: Labels, columns: number, leastPoints: number): CurvePart {
  const curves = checkedCurves(labels, columns, leastPoints);
  if (curves.length === 1) return curves[0];
  throw new DataError(
    `this method takes one response curve, but there are ${curves.map(({ name }) => name).join(", ")}. Fit each by itself.`,
  );
}

/** The grand mean, if an intercept can take it back, and the pooled deviation about the mean curve. Gaps are skipped. */
export function unitOf({ y }: Pick<DataSet, "y">, curve: CurvePart, intercept: boolean): Unit {
  const values = columnsOf(y, curve);
  const means = observedMeans(values, null, range(0, y.rows));
  let [squares, count] = [0, 0];
  for (let at = 0; at < values.data.length; at++) {
    if (Number.isNaN(values.data[at])) continue;
    squares += (values.data[at] - means[at % curve.size]) ** 2;
    count++;
  }
  const scale = Math.sqrt(squares / count);
  const size = means.reduce((most, mean) => Math.max(most, Math.abs(mean)), 0);
  if (!(scale > 64 * Number.EPSILON * size))
    throw new DataError(`the response "${curve.name}" is the same in every training row.`);
  return { offset: intercept ? means.reduce((sum, mean) => sum + mean) / curve.size : 0, scale };
}

export function refuseWeights(data: DataSet): void {
  const row = data.weights?.findIndex((weight, _, all) => weight !== all[0]) ?? -1;
  if (row < 0) return;
  throw new DataError(
    `this method takes no unequal weights, but ${rowPlace(data, row)} has ${data.weights?.[row]} and ${rowPlace(data, 0)} has ${data.weights?.[0]}.`,
  );
}

/** The position of the response that a caller gives by index or by name. */
export function responseIndex(curves: readonly CurvePart[], given: number | string = 0): number {
  const names = curves.map(({ name }) => name);
  const index = typeof given === "string" ? names.indexOf(given) : given;
  if (Number.isInteger(index) && index >= 0 && index < names.length) return index;
  throw new SettingError(
    `response must be a whole number from 0 to ${names.length - 1}, or one of ${names.join(", ")}; received ${JSON.stringify(given)}.`,
  );
}

/** These fits are paths of one model. */
export function checkOneModel(components = 1): void {
  if (components === 1) return;
  throw new SettingError(
    `components must be 1, since the fit is one model; received ${JSON.stringify(components)}. The response is the second argument.`,
  );
}
