import { DataError, type DataSet, type FitContext, type Matrix, type Random } from "@foldwise/core";
import { gram } from "@foldwise/linalg";
import { cholesky } from "@foldwise/linalg/toolkit";
import { runChains } from "../posterior/chains.js";
import { checkStorage, checkWork } from "../posterior/limits.js";
import { rowsOf } from "../posterior/rows.js";
import { fitExactly } from "./exact.js";
import { type Problem, toEffects } from "./problem.js";
import type { PointwiseQuantileSettings } from "./settings.js";
import { smootherOf } from "./smoothers.js";

const MOST_ATTEMPTS = 1000;

/** The p × T effects of the exact fit and, for a final fit, of each resample. Whole curves, or whole groups, are resampled. */
export function bootstrap(
  problem: Problem,
  data: DataSet,
  { resamples, smoothing, seed }: PointwiseQuantileSettings,
  context: FitContext,
): { estimate: Float64Array; draws: Matrix | null } {
  const count = problem.design.terms.length;
  const quantities = count * problem.curve.size;
  if (context.final) {
    checkStorage(quantities, resamples);
    // About as many pivots as effects, each a pass over the design and a search along an edge.
    checkWork(
      resamples,
      "resamples",
      2 * count * (count + 10) * problem.y.data.length,
      "resample the curves to fewer points",
    );
  }
  const smooth = smootherOf(smoothing, problem.curve.axis);
  const finish = (effects: Matrix): Float64Array => {
    if (smooth) for (const effect of rowsOf(effects)) smooth(effect);
    return toEffects(problem, effects, context.backend).data;
  };
  const weights = data.weights ?? new Float64Array(data.y.rows).fill(1);
  const exact = fitExactly(problem, weights, context);
  const estimate = finish(exact.effects);
  if (!context.final) return { estimate, draws: null };

  const resample = resampler(data, problem.design.matrix);
  const { draws } = runChains(
    (random) => ({
      sweep() {},
      record: () => finish(exact.reweighted(resample(random).map((times, i) => times * weights[i]))),
    }),
    quantities,
    { chains: 1, draws: resamples, burnIn: 0, thinning: 1, seed },
    context,
    "resamples",
  );
  return { estimate, draws };
}

/** How often each row is drawn. A resample that cannot settle every effect, as one that lacks a level, is drawn again. */
function resampler({ groups }: DataSet, design: Matrix): (random: Random) => Float64Array {
  const indices = new Map<string, number>();
  const unitOf = Int32Array.from({ length: design.rows }, (_, row) => {
    const label = String(groups ? groups[row] : row);
    if (!indices.has(label)) indices.set(label, indices.size);
    return indices.get(label) as number;
  });
  if (indices.size < 2)
    throw new DataError("the bootstrap resamples whole groups, and needs 2 or more; there is 1.");
  const counts = new Float64Array(indices.size);
  return (random) => {
    for (let attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
      counts.fill(0);
      for (let k = 0; k < counts.length; k++) counts[random.integer(counts.length)]++;
      const data = design.data.map((value, at) =>
        counts[unitOf[Math.floor(at / design.columns)]] > 0 ? value : 0,
      );
      if (hasFullRank({ ...design, data })) return Float64Array.from(unitOf, (unit) => counts[unit]);
    }
    throw new DataError(
      `none of ${MOST_ATTEMPTS} resamples could settle all ${design.columns} effects. Merge rare levels, or set inference to gibbs.`,
    );
  };
}

/** For columns that had mean square 1 before rows were dropped. */
function hasFullRank(design: Matrix): boolean {
  const factor = cholesky(gram(design));
  const least = 1e-7 * Math.sqrt(design.rows);
  return factor?.data.every((value, at) => at % (design.columns + 1) > 0 || value > least) ?? false;
}
