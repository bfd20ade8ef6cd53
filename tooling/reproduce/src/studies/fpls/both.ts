import type { DataInput, Model } from "@foldwise/core";
import { pace, pleass } from "@foldwise/functional-pls";

/** Default fits of PLEASS and PACE. PACE would choose the same bandwidths, so it is spared the search. */
export function fitPleassAndPace(data: DataInput): Model[] {
  const first = pleass().fit(data);
  const { bandwidths } = first.fitted;
  const second = pace({
    meanBandwidth: bandwidths?.mean,
    covarianceBandwidth: bandwidths?.covariance,
    varianceBandwidth: bandwidths?.variance,
    crossCovarianceBandwidth: bandwidths?.crossCovariance[0],
  }).fit(data);
  return [first, second];
}
