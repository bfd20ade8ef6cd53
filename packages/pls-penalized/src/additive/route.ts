// With the knots and the penalty fixed, every fold's ZᵀZ follows from that of all rows.
import type { FoldRoute, Sums, Warning } from "@foldwise/core";
import { linearFitted, trainingRows } from "@foldwise/core/toolkit";
import { selectRows, zeros } from "@foldwise/linalg";
import { createScratch, range } from "@foldwise/linalg/toolkit";
import { momentsFromSums } from "@foldwise/moments";
import { downdateSums, MAX_COLUMNS, sumRows } from "@foldwise/moments/toolkit";
import { linearPathOf } from "../solution.js";
import { solveMoments } from "../solve-penalized.js";
import { createExpansion, expand, type Ranges, rangesOf, rangeWarnings } from "./expansion.js";
import { type AdditivePlsSettings, forSplines, roughnessOf } from "./settings.js";

interface Plan {
  readonly ranges: Ranges;
  /** Of [Z Y]. */
  readonly whole: Sums;
  readonly warnings: readonly Warning[];
}

const [heldOutSplines, slopes, paths] = [createScratch(), createScratch(), createScratch()];

export function splineDowndate(settings: AdditivePlsSettings, penalty: number): FoldRoute<Plan> {
  const { center, scale } = forSplines(settings);
  return {
    name: "spline-downdate",
    cost({ samples, variables, responses, maxComponents, folds, heldOut, streamed }) {
      const size = variables * settings.basisSize + responses;
      if (streamed || size > MAX_COLUMNS) return undefined;
      // The rival is the refit, which is costed as if on X although it works on Z: so this is for one spline, too.
      const squares = size ** 2 / settings.basisSize;
      return {
        products: (samples + heldOut) * squares,
        vector: 0,
        scalar: folds * squares * (2 * maxComponents + 20),
      };
    },
    async plan({ data, backend }) {
      const ranges = rangesOf(data, settings);
      const z = expand(data.x, createExpansion(ranges, settings));
      return {
        ranges,
        warnings: rangeWarnings(data, ranges, settings),
        whole: sumRows({ ...data, x: z }, trainingRows(data), backend),
      };
    },
    start({ ranges, whole, warnings }, context) {
      const { maxComponents, backend } = context;
      const expansion = createExpansion(ranges, settings);
      const room = zeros(whole.scatter.rows, whole.scatter.columns);
      return function* ({ x, y, weights }, folds) {
        for (const rows of folds) {
          const heldOut = {
            x: expand(selectRows(x, rows), expansion, heldOutSplines),
            y: selectRows(y, rows),
            weights: weights && Float64Array.from(rows, (row) => weights[row]),
          };
          const sums = downdateSums(whole, heldOut, range(0, rows.length), backend, room);
          if (!sums) {
            yield null;
            continue;
          }
          const { solution } = solveMoments(
            momentsFromSums(sums, { center, scale }),
            penalty,
            roughnessOf(settings, x.columns),
            context,
          );
          const predictions = paths(rows.length, maxComponents * y.columns);
          const path = linearPathOf(solution, solution.rotations, maxComponents, slopes);
          linearFitted(path, backend).predictPath(heldOut.x, predictions);
          yield { predictions, warnings: [...solution.warnings, ...warnings] };
        }
      };
    },
  };
}
