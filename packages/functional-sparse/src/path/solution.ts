import { type Matrix, zeros } from "@foldwise/linalg";

/** One position of a path, without its zeros. */
export interface Solution {
  /** The groups kept, rising. */
  readonly groups: Int32Array;
  /** Their coefficients, one under the other: a row for each feature and a column for each response feature. */
  readonly values: Matrix;
  readonly converged: boolean;
}

/** Each kept group with its rows of `values`, as a view. */
export function* keptGroups({ groups, values }: Solution, offsets: Int32Array): Iterable<[number, Matrix]> {
  let start = 0;
  for (const group of groups) {
    const rows = offsets[group + 1] - offsets[group];
    const end = start + rows * values.columns;
    yield [group, { rows, columns: values.columns, data: values.data.subarray(start, end) }];
    start = end;
  }
}

/** From P × K coefficients. */
export function toSolution({ columns, data }: Matrix, offsets: Int32Array, converged = true): Solution {
  const kept: number[] = [];
  let rows = 0;
  const run = (j: number): Float64Array => data.subarray(offsets[j] * columns, offsets[j + 1] * columns);
  for (let j = 0; j + 1 < offsets.length; j++) {
    if (run(j).every((value) => value === 0)) continue;
    kept.push(j);
    rows += offsets[j + 1] - offsets[j];
  }
  const solution = { groups: Int32Array.from(kept), values: zeros(rows, columns), converged };
  for (const [group, values] of keptGroups(solution, offsets)) values.data.set(run(group));
  return solution;
}

/** To P × K coefficients. */
export function toDense(
  solution: Solution,
  offsets: Int32Array,
  dense = zeros(offsets[offsets.length - 1], solution.values.columns),
): Matrix {
  dense.data.fill(0);
  for (const [group, { data }] of keptGroups(solution, offsets))
    dense.data.set(data, offsets[group] * dense.columns);
  return dense;
}
