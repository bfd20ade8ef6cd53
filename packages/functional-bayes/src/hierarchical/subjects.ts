import { DataError, type DataSet, type Matrix } from "@foldwise/core";
import { rowPlace } from "@foldwise/core/toolkit";
import { rowOf, selectRows, zeros } from "@foldwise/linalg";
import { addScaled } from "@foldwise/linalg/toolkit";

import { covariatesOf } from "../effects/design.js";

export interface Subjects {
  readonly labels: readonly string[];
  /** Each subject's rows. Subjects are in order of their number of rows, so that equal ones share a factorisation. */
  readonly rows: readonly (readonly number[])[];
  /** I × the columns of X. */
  readonly x: Matrix;
}

/** Without groups, every row is a subject. */
export function subjectsOf(data: DataSet): Subjects {
  // A curve among the predictors would differ within subjects, and deserves its own message.
  covariatesOf(data, data.x.columns);
  const found = new Map<string, number[]>();
  for (let row = 0; row < data.x.rows; row++) {
    const label = String(data.groups ? data.groups[row] : (data.sourceRows?.[row] ?? row) + 1);
    const rows = found.get(label);
    if (rows) {
      checkSameCovariates(data, label, rows[0], row);
      rows.push(row);
    } else found.set(label, [row]);
  }
  const sorted = [...found].sort(([, a], [, b]) => a.length - b.length);
  return {
    labels: sorted.map(([label]) => label),
    rows: sorted.map(([, rows]) => rows),
    x: selectRows(
      data.x,
      sorted.map(([, rows]) => rows[0]),
    ),
  };
}

function checkSameCovariates(data: DataSet, subject: string, first: number, row: number): void {
  const [a, b] = [rowOf(data.x, first), rowOf(data.x, row)];
  const column = a.findIndex((value, k) => value !== b[k]);
  if (column < 0) return;
  throw new DataError(
    `covariates must be constant within a subject, but for subject "${subject}", ${data.variableNames?.[column] ?? `column ${column + 1}`} is ` +
      `${a[column]} in ${rowPlace(data, first)} and ${b[column]} in ${rowPlace(data, row)}. Leave it out, or make each of its values a subject.`,
  );
}

/** One row for each list of rows: their mean. */
export function meansOf(y: Matrix, lists: Subjects["rows"]): Matrix {
  const means = zeros(lists.length, y.columns);
  for (const [i, rows] of lists.entries()) {
    for (const row of rows)
      addScaled(means.data, i * y.columns, 1 / rows.length, y.data, row * y.columns, y.columns);
  }
  return means;
}
