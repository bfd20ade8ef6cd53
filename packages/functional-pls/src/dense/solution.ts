// What a fit on dense curves learned, and its place in the model file.
import type { RestoreContext, State, StateReader } from "@foldwise/core";
import { absoluteSum } from "@foldwise/linalg/toolkit";
import {
  type Factors,
  readSizes,
  readStandardisation,
  type StandardisedFactors,
} from "@foldwise/pls/toolkit";
import type { OlsComparison } from "./ols-distance.js";
import type { CurveProblem } from "./problem.js";

/** The factors are those of Z. The divisors hold the quadrature, and the offsets are the means. */
export interface Solution extends Pick<Factors, "weights" | "loadings">, Omit<StandardisedFactors, "yMean"> {
  /** Of each score, of Z in all, and of each column of Y as standardised. They divide by the sum of the row weights. */
  readonly scoreVariances: Float64Array;
  readonly xVariance: number;
  readonly yVariances: Float64Array;
  readonly olsComparison?: OlsComparison;
}

export function solutionOf(
  { x, y, weight, xSquares, ySquares }: CurveProblem,
  { weights, loadings, rotations, yLoadings, scoreSquares }: Factors,
): Solution {
  return {
    x: { offset: x.offset, divisor: x.divisor },
    y: { offset: y.offset, divisor: y.divisor },
    weights,
    loadings,
    rotations,
    yLoadings,
    scoreVariances: scoreSquares.map((squares) => squares / weight),
    xVariance: absoluteSum(xSquares) / weight,
    yVariances: ySquares.map((squares) => squares / weight),
  };
}

export function saveSolution({ x, y, weights, loadings, olsComparison, ...rest }: Solution): State {
  return {
    x: { ...x },
    y: { ...y },
    ...rest,
    // Principal directions are their own weights and loadings.
    ...(weights !== rest.rotations && { weights, loadings }),
    ...(olsComparison && { olsComparison: { ...olsComparison } }),
  };
}

export function readSolution(
  saved: StateReader,
  { variables, responses, maxComponents }: RestoreContext,
  isPrincipal: boolean,
): Solution {
  const reached = saved.vector("scoreVariances").length;
  if (reached > maxComponents)
    saved.fail("scoreVariances", `expected at most ${maxComponents}, found ${reached}.`);
  const rotations = saved.matrix("rotations", reached, variables);
  const comparison = saved.has("olsComparison") ? saved.object("olsComparison") : undefined;
  return {
    x: readStandardisation(saved.object("x"), variables),
    y: readStandardisation(saved.object("y"), responses),
    weights: isPrincipal ? rotations : saved.matrix("weights", reached, variables),
    loadings: isPrincipal ? rotations : saved.matrix("loadings", reached, variables),
    rotations,
    yLoadings: saved.matrix("yLoadings", reached, responses),
    scoreVariances: readSizes(saved, "scoreVariances", reached, "positive"),
    xVariance: saved.number("xVariance"),
    yVariances: readSizes(saved, "yVariances", responses, "non-negative"),
    olsComparison: comparison && {
      distance: readSizes(comparison, "distance", maxComponents, "non-negative"),
      bound: readSizes(comparison, "bound", maxComponents, "non-negative"),
    },
  };
}
