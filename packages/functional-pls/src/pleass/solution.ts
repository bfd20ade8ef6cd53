// What PLEASS and PACE learned, and its place in the model file.
import type { RestoreContext, State, StateReader } from "@foldwise/core";
import { readSizes } from "@foldwise/pls/toolkit";
import type { Components } from "./components.js";
import type { CurveMoments } from "./moments.js";

export interface Solution extends CurveMoments, Components {
  readonly gcv?: Float64Array;
}

export function saveSolution({ bandwidths, gcv, ...rest }: Solution): State {
  return {
    ...rest,
    reached: rest.weights.rows,
    ...(bandwidths && { bandwidths: { ...bandwidths } }),
    ...(gcv && { gcv }),
  };
}

export function readSolution(saved: StateReader, { responses, maxComponents }: RestoreContext): Solution {
  const grid = saved.vector("grid");
  if (grid.length < 2 || grid.some((point, j) => j > 0 && point <= grid[j - 1]))
    saved.fail("grid", "expected 2 or more rising points.");
  const noiseVariance = saved.number("noiseVariance");
  if (!(noiseVariance > 0))
    saved.fail("noiseVariance", `expected a positive number, found ${noiseVariance}.`);
  const rank = saved.vector("eigenvalues").length;
  const reached = saved.integer("reached", 0, maxComponents);
  const widths = saved.has("bandwidths") ? saved.object("bandwidths") : undefined;
  return {
    grid,
    mean: saved.vector("mean", grid.length),
    eigenvalues: readSizes(saved, "eigenvalues", rank, "positive"),
    eigenfunctions: saved.matrix("eigenfunctions", rank, grid.length),
    noiseVariance,
    responseMeans: saved.vector("responseMeans", responses),
    crossCovariance: saved.matrix("crossCovariance", responses, grid.length),
    weights: saved.matrix("weights", reached, grid.length),
    directions: saved.matrix("directions", reached, grid.length),
    yLoadings: saved.matrix("yLoadings", reached, responses),
    bandwidths: widths && {
      mean: widths.number("mean"),
      covariance: widths.number("covariance"),
      variance: widths.number("variance"),
      crossCovariance: widths.vector("crossCovariance", responses),
    },
    gcv: saved.has("gcv") ? saved.vector("gcv", reached + 1) : undefined,
  };
}
