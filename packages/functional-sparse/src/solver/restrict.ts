// The second pass of an adaptive method works on the groups that the first kept.
import { type Matrix, selectRows } from "@foldwise/linalg";
import { range, selectColumns } from "@foldwise/linalg/toolkit";
import { type Products, productsOfRows } from "../design/design.js";
import { keptGroups, type Solution } from "../path/solution.js";
import { groupNorm } from "./proximal.js";

/** The same problem with these groups alone, numbered from 0. */
export function restrict(
  { offsets: all, cross, gram, rows, backend }: Products,
  groups: Int32Array,
): Products {
  const features = Array.from(groups).flatMap((group) => [...range(all[group], all[group + 1])]);
  const offsets = new Int32Array(groups.length + 1);
  for (const [j, group] of groups.entries()) offsets[j + 1] = offsets[j] + all[group + 1] - all[group];
  if (rows && !gram) return productsOfRows(selectColumns(rows.x, features), rows.y, offsets, backend);
  const square = selectColumns(selectRows(gram as Matrix, features), features);
  return { offsets, cross: selectRows(cross, features), gram: square, rows: null, backend };
}

/** A solution of the restricted problem, in the numbering of the whole. */
export function unrestrict(solution: Solution, groups: Int32Array): Solution {
  return { ...solution, groups: solution.groups.map((place) => groups[place]) };
}

/** ‖Bⱼ‖ of each kept group, in the penalty's norm. */
export function keptNorms(solution: Solution, offsets: Int32Array, stretch?: Float64Array): Float64Array {
  return Float64Array.from(keptGroups(solution, offsets), ([, { columns, data }]) =>
    groupNorm(stretch ? data.map((value, at) => value / stretch[at % columns]) : data),
  );
}
