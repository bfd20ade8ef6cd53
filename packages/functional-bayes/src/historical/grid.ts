import { DataError, type Labels } from "@foldwise/core";
import { singleAxis, withPlace } from "@foldwise/core/toolkit";
import { evenStep } from "@foldwise/linalg/toolkit";
import { singleCurve } from "../effects/responses.js";

/** The one grid of both curves. The past is where the axis is lower, whichever way the columns run. */
export interface Grid {
  readonly predictor: string;
  readonly response: string;
  readonly axis: Float64Array;
  readonly points: number;
  /** Positive. */
  readonly step: number;
  /** The column of the t-th lowest point, and the other way round. */
  columnOf(t: number): number;
}

const LEAST_POINTS = 8;
/** The surface, and so the model file, grows as its square. */
const MOST_POINTS = 512;

export function gridOf(labels: Labels, variables: number, responses: number): Grid {
  const own = singleAxis(labels, variables);
  const { name: response, axis: other, size: points } = singleCurve(labels, responses, LEAST_POINTS);
  if (points > MOST_POINTS)
    throw new DataError(`the curves have ${points} points; at most ${MOST_POINTS} are allowed.`);
  if (own.length !== points)
    throw new DataError(
      `both curves must be on one grid, but the predictor has ${own.length} points and the response ${points}.`,
    );
  // A curve that came without an axis takes the other's.
  const counts = (axis: Float64Array): boolean => axis.every((at, t) => at === t + 1);
  const axis = counts(own) ? other : own;
  const step = withPlace("the predictor", () => evenStep(axis));
  if (step === null) throw new DataError("the axis must be evenly spaced. Resample both curves first.");
  const apart = counts(other)
    ? -1
    : axis.findIndex((at, t) => Math.abs(at - other[t]) > 0.01 * Math.abs(step));
  if (apart >= 0)
    throw new DataError(
      `both curves must be on one grid, but point ${apart + 1} is at ${axis[apart]} in the predictor and ${other[apart]} in the response.`,
    );
  return {
    predictor: labels.parts?.[0].name ?? "x",
    response,
    axis,
    points,
    step: Math.abs(step),
    columnOf: (t) => (step > 0 ? t : points - 1 - t),
  };
}

/** The cells with v ≤ t are held in one list, t after t. */
export const cellOf = (v: number, t: number): number => (t * (t + 1)) / 2 + v;
export const cellCount = (points: number): number => cellOf(0, points);
