// Two levels of variation in pairs of curves (Xiao et al. 2016, appendix B).
import { DataError, type Matrix } from "@foldwise/core";
import { withPlace } from "@foldwise/core/toolkit";
import { rowOf, rowRange, zeros } from "@foldwise/linalg";
import { addScaled } from "@foldwise/linalg/toolkit";
import { basisCurve, gridCurve } from "../curves/curve.js";
import { roundWarnings } from "../fpca/analysis.js";
import { type Expansion, leading } from "../fpca/expansion.js";
import { predictorOn } from "../fpca/prior.js";
import type { FpcaInput, PairedFpca, StructuredFpcaOptions } from "../fpca/types.js";
import { type CurveRows, centreInto, leftByCentring, sumsOfRows } from "./curve-sums.js";
import { face } from "./face.js";
import { faceWithGaps } from "./gaps.js";
import { smoothCoefficients } from "./pooled-gcv.js";
import { splineSpace } from "./spline-space.js";

import { checkedSettings, componentsFrom, faceOfDifference, unweighted } from "./structured.js";

/** Splits the variation of pairs of curves, such as two visits, into what a pair shares and what it does not. */
export function pairedFpca(
  first: FpcaInput,
  second: FpcaInput,
  { signal, onProgress, ...given }: StructuredFpcaOptions = {},
): PairedFpca {
  const settings = checkedSettings(given);
  const sides = [first, second].map((input) => unweighted(input, { signal, onProgress }));
  const [{ axis, shares }, other] = sides;
  if (other.shares.length !== shares.length)
    throw new DataError(`there are ${shares.length} first curves but ${other.shares.length} second ones.`);
  if (other.axis.length !== axis.length || other.axis.some((at, j) => at !== axis[j]))
    throw new DataError("the first and the second curves must have the same axis.");
  const space = splineSpace(axis, settings);
  const [a, b] = sides.map((rows) => faceWithGaps(space, rows, settings));
  const [own, partner] = [new Float64Array(axis.length), new Float64Array(axis.length)];
  /** Half the sum, or half the difference, of a pair's centred curves. */
  const half = (sign: number): CurveRows => ({
    ...a.rows,
    row(i) {
      centreInto(own, a.rows.row(i), a.sums.mean, 0.5);
      addScaled(own, 0, sign, centreInto(partner, b.rows.row(i), b.sums.mean, 0.5), 0, own.length);
      return own;
    },
  });
  const [sum, difference] = [half(1), half(-1)];
  const [plus, minus] = [sum, difference].map((rows) => sumsOfRows(space.design, rows));
  const doubled = { ...minus.products, data: minus.products.data.map((value) => 2 * value) };
  const shared = faceOfDifference(space, plus, minus, settings);
  const apart = face(space, { products: doubled, squares: 2 * minus.squares }, settings);
  const between = withPlace("between pairs", () => componentsFrom(space, shared, settings));
  const within = withPlace("within pairs", () => componentsFrom(space, apart, settings));
  const noiseVariance = (2 * apart.noiseVariance) / ((a.measured + b.measured) * leftByCentring(a.rows));
  const levels = [
    leading(shared.expansion, between.eigenvalues.length),
    leading(apart.expansion, within.eigenvalues.length),
  ];
  const [pairScores, curveScores] = predictLevels(levels, noiseVariance, sum, difference);
  const [meanA, meanB] = [a, b].map(({ sums }) =>
    basisCurve(space.basis, smoothCoefficients(space, sums.mean)),
  );
  return Object.freeze<PairedFpca>({
    means: [meanA, meanB],
    between: { ...between, scores: pairScores },
    within: { ...within, scores: curveScores },
    noiseVariance,
    converged: a.converged && b.converged,
    warnings: [a, b].flatMap(roundWarnings),
  });
}

/**
 * Best linear predictions. A pair's half sum holds the shared scores and the mean of its own ones; its half
 * difference, which is uncorrelated with that, holds the rest. Own scores and noise have half their variance in each.
 */
function predictLevels(
  [between, within]: readonly Expansion[],
  noiseVariance: number,
  sum: CurveRows,
  difference: CurveRows,
): [Matrix, Matrix] {
  const { axis, shares } = sum;
  const [pairs, shared, own] = [shares.length, between.variances.length, within.variances.length];
  const halved = {
    ...within,
    variances: within.variances.map((value) => value / 2),
    centre: gridCurve(axis, new Float64Array(axis.length)),
    noiseVariance: noiseVariance / 2,
  };
  const functions = zeros(shared + own, between.basis.size);
  functions.data.set(between.functions.data);
  rowRange(functions, shared, shared + own).data.set(within.functions.data);
  const variances = Float64Array.of(...between.variances, ...halved.variances);
  const [ofSum, ofDifference] = [
    predictorOn({ ...halved, functions, variances }, axis),
    predictorOn(halved, axis),
  ];
  const [pairScores, curveScores] = [zeros(pairs, shared), zeros(2 * pairs, own)];
  for (let i = 0; i < pairs; i++) {
    const together = ofSum.scores(sum.row(i));
    const apart = ofDifference.scores(difference.row(i));
    rowOf(pairScores, i).set(together.subarray(0, shared));
    rowOf(curveScores, i).set(apart.map((value, k) => together[shared + k] + value));
    rowOf(curveScores, pairs + i).set(apart.map((value, k) => together[shared + k] - value));
  }
  return [pairScores, curveScores];
}
