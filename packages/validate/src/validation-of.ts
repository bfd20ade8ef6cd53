import type { DataSet, Matrix, Method } from "@foldwise/core";
import { selectRows } from "@foldwise/linalg";
import { countOf, heldOutRows } from "./folds.js";
import { toResult } from "./result.js";
import { designStudy, settleStudy } from "./study.js";
import { emptyTally, score } from "./tally.js";
import type { ComparisonOptions, CrossValidation } from "./types.js";

/** The figures of a cross-validation whose held-out predictions, N × M, were made elsewhere, for a method of one model. */
export function validationOf(
  method: Method,
  data: DataSet,
  predicted: Matrix,
  options: ComparisonOptions,
): CrossValidation {
  const study = settleStudy(designStudy(data, options, false), method, data.x.columns, false, 1);
  const tally = emptyTally(1, data);
  for (let fold = 0; fold < countOf(study.folds); fold++) {
    const rows = heldOutRows(study.folds, fold);
    score(tally, study, fold, rows, selectRows(predicted, rows));
  }
  return toResult({ ...study, select: "min" }, { tally, route: "auto" }, data.x.columns);
}
