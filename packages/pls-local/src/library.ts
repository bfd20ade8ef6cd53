// What a local model keeps: the training rows, and the global PLS scores in which neighbours are sought.
import type { Backend, DataSet, Matrix, RestoreContext, State, StateReader } from "@foldwise/core";
import { columnsOf, linearFitted } from "@foldwise/core/toolkit";
import { zeros } from "@foldwise/linalg";
import { copyOf, scaleColumns } from "@foldwise/linalg/toolkit";
import { fromRows, ikpls } from "@foldwise/pls/toolkit";

export const CENTRED = { center: "xy", scale: "none" } as const;

export interface Shape {
  /** Global scores that measure distance. */
  readonly scores: number;
  /** Global scores that stand for the spectra in the local fits; undefined for the spectra themselves. */
  readonly compress?: number;
}

export interface Library {
  /** Scores are (x − offset)·rotationsᵀ, and `deviations` has the spread of each. */
  readonly offset: Float64Array;
  readonly rotations: Matrix;
  readonly deviations: Float64Array;
  /** The training spectra; with `compress`, their scores. */
  readonly rows: Matrix;
  readonly y: Matrix;
  readonly weights: Float64Array;
}

export function buildLibrary(data: DataSet, { scores, compress }: Shape, backend: Backend): Library {
  const problem = fromRows(data, CENTRED, backend);
  const count = Math.min(Math.max(scores, compress ?? 0), problem.samples - 1, data.x.columns);
  const { rotations, scoreSquares, reached } = ikpls(problem, count, backend);
  // Where nothing covaries with the responses, one empty score makes every row a neighbour.
  const global = {
    offset: problem.x.offset,
    rotations: reached > 0 ? rotations : zeros(1, data.x.columns),
    deviations:
      reached > 0 ? scoreSquares.map((squares) => Math.sqrt(squares / problem.weight)) : Float64Array.of(1),
  };
  return {
    ...global,
    rows: compress ? scoresOf(global, data.x, backend) : copyOf(data.x),
    y: copyOf(data.y),
    weights: data.weights?.slice() ?? new Float64Array(data.x.rows).fill(1),
  };
}

export function scoresOf(
  { offset, rotations }: Pick<Library, "offset" | "rotations">,
  x: Matrix,
  backend: Backend,
): Matrix {
  // Scores are linear in x, and this centres a panel of rows at a time instead of a copy of them all.
  const path = { xOffset: offset, yOffset: new Float64Array(rotations.rows), slopes: rotations };
  return linearFitted(path, backend).predict(x, 1);
}

export function leading(scores: Matrix, count: number): Matrix {
  return columnsOf(scores, { start: 0, size: Math.min(count, scores.columns) });
}

/** The first scores over their deviations, so that Euclidean distance is Mahalanobis's. */
export function placesOf({ deviations }: Library, scores: Matrix, count: number): Matrix {
  return scaleColumns(
    leading(scores, count),
    deviations.subarray(0, count).map((deviation) => 1 / deviation),
  );
}

export function readLibrary(
  saved: StateReader,
  { compress }: Shape,
  { variables, responses }: RestoreContext,
): Library {
  const [deviations, weights] = ["deviations", "weights"].map((field) => {
    const values = saved.vector(field);
    if (values.length > 0 && values.every((value) => value > 0)) return values;
    return saved.fail(field, "expected one or more positive numbers.");
  });
  return {
    offset: saved.vector("offset", variables),
    rotations: saved.matrix("rotations", deviations.length, variables),
    deviations,
    rows: saved.matrix("rows", weights.length, compress ? deviations.length : variables),
    y: saved.matrix("y", weights.length, responses),
    weights,
  };
}

export const saveLibrary = (library: Library): State => ({ ...library });
