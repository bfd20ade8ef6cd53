import { logGamma } from "@foldwise/core/statistics";
import { type Family, positive, unbounded, write } from "./family.js";
import { LOG_LINK, LOGIT_LINK, logistic, softplus } from "./links.js";

const isCount = (y: number): boolean => Number.isInteger(y) && y >= 0;
const COUNTS = { ...LOG_LINK, support: "whole numbers from 0", allows: isCount };
const TABULATED = 1024;

/** Remembers a function of counts where they are small. */
function tabulated(compute: (count: number) => number): (count: number) => number {
  const table = new Float64Array(TABULATED).fill(Number.NaN);
  return (count) => {
    if (count >= TABULATED) return compute(count);
    if (Number.isNaN(table[count])) table[count] = compute(count);
    return table[count];
  };
}

const logFactorial = tabulated((count) => logGamma(count + 1));

export const binomial: Family = {
  ...LOGIT_LINK,
  support: "whole numbers from 0 to the number of trials",
  allows: (y, trials) => isCount(y) && y <= trials,
  parameters: [],
  natural: () => [],
  density: () => ({
    constant: (y, trials) => logFactorial(trials) - logFactorial(y) - logFactorial(trials - y),
    at(y, link, trials, out) {
      // From the rarer outcome, whose chance keeps its digits.
      const odds = Math.exp(-Math.abs(link));
      const rare = odds / (1 + odds);
      const weight = trials * rare * (1 - rare);
      const sign = link < 0 ? 1 : -1;
      const count = link < 0 ? y : trials - y;
      const value = -count * Math.abs(link) - trials * Math.log1p(odds);
      write(out, value, sign * (count - trials * rare), weight, sign * weight * (1 - 2 * rare));
    },
    mean: logistic,
  }),
};

export const poisson: Family = {
  ...COUNTS,
  parameters: [],
  natural: () => [],
  density: () => ({
    constant: (y) => -logFactorial(y),
    at(y, link, _trials, out) {
      const mean = Math.exp(link);
      write(out, y * link - mean, y - mean, mean, mean);
    },
    mean: Math.exp,
  }),
};

/** Variance μ + μ²/size. */
export const negativeBinomial: Family = {
  ...COUNTS,
  parameters: [positive("size", 16)],
  natural: (free, { mean, variance }) => [Math.max(0.1, mean ** 2 / variance) * Math.exp(free[0])],
  density([size]) {
    const logSize = Math.log(size);
    /** ln[Γ(size + y) / (Γ(size)·sizeʸ)], by its product where that is short: the difference cancels for a large size. */
    function logRising(y: number): number {
      if (y >= TABULATED) return logGamma(size + y) - logGamma(size) - y * logSize;
      let sum = 0;
      for (let k = 1; k < y; k++) sum += Math.log1p(k / size);
      return sum;
    }
    return {
      constant: tabulated((y) => logRising(y) - logFactorial(y)),
      at(y, link, _trials, out) {
        const share = logistic(link - logSize);
        const weight = (size + y) * share * (1 - share);
        const value = y * link - (size + y) * softplus(link - logSize);
        write(out, value, y - (size + y) * share, weight, weight * (1 - 2 * share));
      },
      mean: Math.exp,
    };
  },
};

/** Adds sign·ln(1 − exp(−eˣ)) to `out`, with its derivatives along η, where x has this slope in η. */
function addLogPositive(x: number, slope: number, sign: number, out: Float64Array): void {
  const rate = Math.exp(x);
  const chance = -Math.expm1(-rate);
  const first = Math.exp(x - rate) / chance;
  if (first === 0) return;
  const second = first * (1 - rate - first);
  const third = second * (1 - rate - 2 * first) - first * rate;
  out[0] += sign * Math.log(chance);
  out[1] += sign * slope * first;
  out[2] -= sign * slope * slope * second;
  out[3] -= sign * slope * slope * slope * third;
}

/** A hurdle: P(y > 0) = 1 − exp(−exp(intercept + slope·η)), and then a Poisson count of rate exp η, given that it is not 0. */
export const zeroInflatedPoisson: Family = {
  ...COUNTS,
  parameters: [unbounded("hurdleIntercept", 100), positive("hurdleSlope", 12)],
  natural(free, { mean }) {
    // The line turns about the mean count, so that the two searches hardly interfere.
    const slope = Math.exp(free[1]) / 2;
    return [free[0] - slope * Math.log(1 + mean), slope];
  },
  density: ([intercept, slope]) => ({
    constant: (y) => -logFactorial(y),
    at(y, link, _trials, out) {
      const hurdle = intercept + slope * link;
      if (y === 0) {
        const rate = Math.exp(hurdle);
        write(out, -rate, -slope * rate, slope * slope * rate, slope * slope * slope * rate);
        return;
      }
      const rate = Math.exp(link);
      write(out, y * link - rate, y - rate, rate, rate);
      addLogPositive(hurdle, slope, 1, out);
      addLogPositive(link, 1, -1, out);
    },
    mean(link) {
      const rate = Math.exp(link);
      return -Math.expm1(-Math.exp(intercept + slope * link)) * (rate > 0 ? rate / -Math.expm1(-rate) : 1);
    },
  }),
};
