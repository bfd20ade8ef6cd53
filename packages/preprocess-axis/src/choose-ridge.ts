import type { WindowRegression } from "./window-regression.js";

/** Largest first, so that a tie goes to the simpler map. */
const RIDGES = [10, 1, 0.1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8];

/**
 * The regressions for the ridge whose leave-one-out errors change least from one variable to the next. The size
 * of the errors would be a poor guide: it is mostly a smooth baseline, which hides the noise that large weights
 * add and that a calibration is most sensitive to.
 */
export function bestRegressions(regress: (ridge: number) => WindowRegression[]): WindowRegression[] {
  let best: WindowRegression[] = [];
  let lowest = Number.POSITIVE_INFINITY;
  for (const ridge of RIDGES) {
    const fits = regress(ridge);
    const error = roughness(fits);
    if (error < lowest) [best, lowest] = [fits, error];
  }
  return best;
}

function roughness(fits: readonly WindowRegression[]): number {
  let sum = 0;
  for (let k = 1; k < fits.length; k++) {
    const { heldOut } = fits[k];
    for (let i = 0; i < heldOut.length; i++) sum += Math.abs(heldOut[i] - fits[k - 1].heldOut[i]);
  }
  return sum;
}
