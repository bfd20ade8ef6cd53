import type { Warning } from "@foldwise/core";
import { checkWithin, columnsOf } from "@foldwise/core/toolkit";
import { type Matrix, multiply, rowRange, transpose } from "@foldwise/linalg";
import { absoluteSum, dot, scaleColumns } from "@foldwise/linalg/toolkit";
import { factorModel } from "@foldwise/pls/toolkit";
import type { PathContext } from "../path-context.js";
import { describeFit } from "./describe.js";
import { functionsOf } from "./functions.js";
import type { Quadrature } from "./quadrature.js";
import { type Solution, saveSolution } from "./solution.js";
import type { FunctionalRegressionFitted } from "./types.js";

export function createFitted(
  solution: Solution,
  quadrature: Quadrature,
  context: PathContext,
  warnings: readonly Warning[] = [],
): FunctionalRegressionFitted {
  const { maxComponents, backend, components: usual = maxComponents } = context;
  const { x, y, loadings, scoreVariances } = solution;
  const model = factorModel({ ...solution, yMean: y.offset }, context);
  const reached = loadings.rows;
  const isPrincipal = solution.weights === solution.rotations;
  const toResponses = solution.yLoadings.data.map((value, at) => value * y.divisor[at % y.divisor.length]);

  const fitted: FunctionalRegressionFitted = Object.freeze<FunctionalRegressionFitted>({
    ...model,
    ...functionsOf(solution, quadrature, (components = usual) => model.coefficients(components)),
    warnings,
    components: usual,
    reached,
    yLoadings: transpose({ ...solution.yLoadings, data: toResponses }),
    scoreVariances,
    explainedVariance: {
      x: cumulativeShares(loadings, scoreVariances, solution.xVariance),
      y: cumulativeShares(solution.yLoadings, scoreVariances, absoluteSum(solution.yVariances)),
    },
    olsComparison: solution.olsComparison,
    // At the counts that PCR needs, the Q limit would flag far too many new curves.
    ...(!isPrincipal && { scoreDirections: () => scaleColumns(solution.rotations, quadrature.factors.x) }),
    reconstruct(curves, components = usual) {
      const size = Math.min(reached, checkWithin("components", components, 0, maxComponents));
      const scores = columnsOf(model.scores(curves), { start: 0, size });
      const rebuilt = multiply(scores, rowRange(loadings, 0, size), { backend });
      for (let at = 0; at < rebuilt.data.length; at++) {
        const k = at % rebuilt.columns;
        rebuilt.data[at] = x.offset[k] + x.divisor[k] * rebuilt.data[at];
      }
      return rebuilt;
    },
    describe: (shown) => describeFit(fitted, quadrature, shown),
    save: () => saveSolution(solution),
  });
  return fitted;
}

/** A component explains its score's variance times its squared loadings. */
function cumulativeShares(
  { columns, data }: Matrix,
  scoreVariances: Float64Array,
  whole: number,
): Float64Array {
  let sum = 0;
  return scoreVariances.map((variance, a) => {
    sum += variance * dot(data, a * columns, data, a * columns, columns);
    return whole > 0 ? Math.min(1, sum / whole) : 0;
  });
}
