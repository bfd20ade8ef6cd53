// An entry point of its own, so that programs which never ask for an ml-matrix never load it.
import { Matrix as MlMatrix } from "ml-matrix";
import type { Matrix } from "./matrix.js";

/** A copy as an `ml-matrix`. The way back is `toMatrix`, and every Foldwise function accepts one as it is. */
export function toMlMatrix({ rows, columns, data }: Matrix): MlMatrix {
  return MlMatrix.from1DArray(rows, columns, data);
}
