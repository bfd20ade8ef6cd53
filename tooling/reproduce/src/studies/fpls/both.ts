import type { DataInput, Model } from "@foldwise/core";
import { pace, pleass } from "@foldwise/functional-pls";
import { rowOf } from "@foldwise/linalg";
import { evenlySpaced } from "@foldwise/linalg/toolkit";

/** Default fits of PLEASS and PACE. PACE would estimate the same moments, so it is given them. */
export function fitPleassAndPace(data: DataInput): Model[] {
  const first = pleass().fit(data);
  const { fitted } = first;
  const [mean, crossCovariance] = [fitted.mean(), fitted.crossCovariance()];
  const grid = evenlySpaced(...mean.domain, mean.coefficients.length);
  const covariance = fitted.covariance().evaluate(grid, grid);
  const moments = Array.from(grid, (at, g) => ({
    at,
    mean: mean.coefficients[g],
    covariance: Array.from(rowOf(covariance, g)),
    crossCovariance: [crossCovariance.coefficients[g]],
  }));
  return [first, pace({ moments, noiseVariance: fitted.noiseVariance }).fit(data)];
}
