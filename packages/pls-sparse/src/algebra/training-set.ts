// A standardised training set, posed from its rows or from its cross-products.
import type { DataSet, Moments, Scaling } from "@foldwise/core";
import { trainingRows } from "@foldwise/core/toolkit";
import { type Backend, gram, type Matrix, rowOf, selectRows, zeros } from "@foldwise/linalg";
import { centreRows, createScratch } from "@foldwise/linalg/toolkit";
import { fromMoments, fromRows, type PosedProblem } from "@foldwise/pls/toolkit";
import { gatherColumns } from "./dense.js";

export interface Training extends PosedProblem {
  readonly backend: Backend;
  readonly yty: Matrix;
  /** The standardised rows times √weight, if it was posed from them. X may be padded with a column of zeros. */
  readonly rows: { readonly x: Matrix; readonly y: Matrix } | null;
  /** The same training set with these variables alone. It is good until the next one is asked for. */
  restrict(variables: Int32Array): Training;
}

const restricted = createScratch();

export function poseRows(data: DataSet, scaling: Scaling, backend: Backend): Training {
  const problem = fromRows(data, scaling, backend);
  const { offset, divisor, deviation } = problem.y;
  const y = zeros(problem.samples, data.y.columns);
  const factor = divisor.map((value, m) => (deviation[m] > 0 ? 1 / value : 0));
  centreRows([data.y], trainingRows(data), { shift: offset, factor, weights: data.weights, target: y });
  return {
    ...problem,
    backend,
    yty: gram(y, { backend }),
    rows: "rows" in problem.evidence ? { x: problem.evidence.rows, y } : null,
    restrict(variables) {
      const x = gatherColumns(data.x, variables, restricted(data.x.rows, variables.length));
      return poseRows({ ...data, x }, scaling, backend);
    },
  };
}

export function poseMoments(moments: Moments, backend: Backend): Training {
  return {
    ...fromMoments(moments),
    backend,
    yty: moments.yty,
    rows: null,
    restrict(variables) {
      const xtx = restricted(variables.length, variables.length);
      for (let i = 0; i < xtx.rows; i++) {
        const row = rowOf(moments.xtx, variables[i]);
        for (let j = 0; j < xtx.rows; j++) xtx.data[i * xtx.rows + j] = row[variables[j]];
      }
      const [mean, deviation, offset, divisor] = (["mean", "deviation", "offset", "divisor"] as const).map(
        (name) =>
          gatherColumns({ rows: 1, columns: moments.xtx.rows, data: moments.x[name] }, variables).data,
      );
      const x = { mean, deviation, offset, divisor };
      return poseMoments({ ...moments, x, xtx, xty: selectRows(moments.xty, variables) }, backend);
    },
  };
}

/** XᵀX, or XXᵀ where the rows are at hand: methods that need either are given the rows only if those are fewer. */
export function crossProducts({ evidence, backend }: Training): Matrix {
  return "xtx" in evidence ? evidence.xtx : gram(evidence.rows, { ofRows: true, backend });
}

/** Each row of `directions` times XᵀX. */
export function timesGram(
  training: Training,
  directions: Matrix,
  out = zeros(directions.rows, directions.columns),
): Matrix {
  out.data.fill(0);
  for (let i = 0; i < out.rows; i++) training.applyGram(rowOf(directions, i), rowOf(out, i));
  return out;
}

/** The root mean square deviation of a block's varying columns, from their sums of squares: 1 if the block is scaled. */
export function blockUnit({ samples, weight }: Training, squares: Float64Array): number {
  const varying = squares.filter((value) => value > 0);
  const mean = varying.reduce((sum, value) => sum + value / varying.length, 0);
  return Math.sqrt(((mean / weight) * samples) / (samples - 1)) || 1;
}
