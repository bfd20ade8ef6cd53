import { logGamma } from "@foldwise/core/statistics";
import { type Family, positive, write } from "./family.js";
import { LOG_LINK, logistic } from "./links.js";

/** Terms this far below the largest, in logarithms, are lost in rounding. */
const NEGLIGIBLE = 37;
const TABULATED = 2048;

/**
 * The factor of the density at y > 0 that is free of the mean: ln[Σⱼ zʲ/(j!·Γ(j·shape)) / y], a sum over the number j of
 * gamma variates in y (Dunn and Smyth 2005). It is summed outwards from its largest term.
 */
function logSeries(power: number, dispersion: number): (y: number) => number {
  const shape = (2 - power) / (power - 1);
  const common = -shape * Math.log(power - 1) - (1 + shape) * Math.log(dispersion) - Math.log(2 - power);
  const table = new Float64Array(TABULATED).fill(Number.NaN);
  function logDivisor(j: number): number {
    if (j < TABULATED && !Number.isNaN(table[j])) return table[j];
    const value = logGamma(j + 1) + logGamma(j * shape);
    if (j < TABULATED) table[j] = value;
    return value;
  }
  return (y) => {
    const logZ = shape * Math.log(y) + common;
    const peak = Math.max(1, Math.round(y ** (2 - power) / ((2 - power) * dispersion)));
    // The terms form a bell; steps of half its deviation sum it to rounding, however wide it is.
    const stride = Math.max(1, Math.floor(Math.sqrt(peak / (1 + shape)) / 2));
    const top = peak * logZ - logDivisor(peak);
    let sum = 1;
    for (const step of [stride, -stride]) {
      for (let j = peak + step; j >= 1; j += step) {
        const below = top - (j * logZ - logDivisor(j));
        if (!(below < NEGLIGIBLE)) break;
        sum += Math.exp(-below);
      }
    }
    return top + Math.log((stride * sum) / y);
  };
}

/** Variance dispersion·μ^power, with a mass at 0. An estimated power stays between 1.01 and 1.99. */
export const tweedie: Family = {
  ...LOG_LINK,
  support: "numbers from 0",
  allows: (y) => y >= 0,
  parameters: [{ name: "power", above: 1, below: 2, reach: 7 }, positive("dispersion", 12)],
  natural(free, { mean, variance }) {
    const power = 1.01 + 0.98 * logistic(free[0]);
    return [power, (variance / mean ** power) * Math.exp(free[1])];
  },
  density([power, dispersion]) {
    const series = logSeries(power, dispersion);
    const [low, high] = [power - 1, 2 - power];
    return {
      constant: (y) => (y > 0 ? series(y) : 0),
      at(y, link, _trials, out) {
        const observed = (y * Math.exp(-low * link)) / dispersion;
        const expected = Math.exp(high * link) / dispersion;
        const weight = low * observed + high * expected;
        const slope = high * high * expected - low * low * observed;
        write(out, -observed / low - expected / high, observed - expected, weight, slope);
      },
      mean: Math.exp,
    };
  },
};
