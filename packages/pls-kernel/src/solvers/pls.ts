import { rowOf, zeros } from "@foldwise/linalg";
import { addScaled, dot } from "@foldwise/linalg/toolkit";
import { fromMoments, ikpls } from "@foldwise/pls/toolkit";
import { runFolds } from "../dual/batch.js";
import { runWarnings } from "../dual/dual-pls.js";
import type { Solver } from "./solver.js";

export const plsSolver: Solver = {
  *predictFolds(problem, folds) {
    let fold = 0;
    for (const run of runFolds(problem, folds))
      yield { predictions: run.predictRows(folds[fold++].heldOut), warnings: runWarnings(run) };
  },

  fromMoments(moments, components, backend) {
    const { rotations, yLoadings, reached, doubtful } = ikpls(fromMoments(moments), components, backend);
    if (reached < components || doubtful > 0) return null;
    const { rows: columns, columns: responses } = moments.xty;
    const coefficients = zeros(components * responses, columns);
    const intercepts = new Float64Array(coefficients.rows);
    for (let r = 0; r < coefficients.rows; r++) {
      const [a, m, slopes] = [Math.floor(r / responses), r % responses, rowOf(coefficients, r)];
      if (a > 0) slopes.set(rowOf(coefficients, r - responses));
      addScaled(slopes, 0, yLoadings.data[r] * moments.y.divisor[m], rotations.data, a * columns, columns);
      intercepts[r] = moments.y.mean[m] - dot(slopes, 0, moments.x.mean, 0, columns);
    }
    return { coefficients, intercepts };
  },
};
