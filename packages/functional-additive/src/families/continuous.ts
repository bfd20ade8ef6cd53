import { digamma, logGamma, tetragamma, trigamma } from "@foldwise/core/statistics";
import { type Family, positive, write } from "./family.js";
import { IDENTITY_LINK, LOG_LINK, LOGIT_LINK, logistic } from "./links.js";

const ANY_NUMBER = { ...IDENTITY_LINK, support: "numbers", allows: (): boolean => true };

export const gaussian: Family = {
  ...ANY_NUMBER,
  constantWeights: true,
  parameters: [positive("variance")],
  natural: (free, { variance }) => [variance * Math.exp(free[0])],
  density([variance]) {
    const constant = -Math.log(2 * Math.PI * variance) / 2;
    const precision = 1 / variance;
    return {
      constant: () => constant,
      at(y, link, _trials, out) {
        const score = (y - link) * precision;
        write(out, (-score * (y - link)) / 2, score, precision, 0);
      },
      mean: (link) => link,
    };
  },
};

/** (y − η)/scale follows Student's t. Estimated degrees of freedom stay above 2, where the variance is finite. */
export const scaledT: Family = {
  ...ANY_NUMBER,
  parameters: [positive("degreesOfFreedom", 9), positive("scale", 15)],
  natural: (free, { variance }) => [2 + 6 * Math.exp(free[0]), Math.sqrt(variance) * Math.exp(free[1])],
  density([freedom, scale]) {
    const [power, spread] = [freedom + 1, freedom * scale ** 2];
    // ln Γ(power/2) − ln Γ(freedom/2), by its series where the difference would cancel.
    const logRatio =
      freedom > 200
        ? Math.log(freedom / 2) / 2 - 1 / (4 * freedom) + 1 / (24 * freedom ** 3)
        : logGamma(power / 2) - logGamma(freedom / 2);
    const constant = logRatio - Math.log(Math.PI * spread) / 2;
    return {
      constant: () => constant,
      at(y, link, _trials, out) {
        const residual = y - link;
        const square = residual * residual;
        const inverse = 1 / (spread + square);
        const score = power * residual * inverse;
        const weight = power * (spread - square) * inverse * inverse;
        const slope = 2 * score * (3 * spread - square) * inverse * inverse;
        write(out, (-power / 2) * Math.log1p(square / spread), score, weight, slope);
      },
      mean: (link) => link,
    };
  },
};

/** Variance dispersion·μ². */
export const gamma: Family = {
  ...LOG_LINK,
  support: "positive numbers",
  allows: (y) => y > 0,
  parameters: [positive("dispersion", 16)],
  natural: (free, { mean, variance }) => [Math.min(1, variance / mean ** 2) * Math.exp(free[0])],
  density([dispersion]) {
    const shape = 1 / dispersion;
    const common = shape * Math.log(shape) - logGamma(shape);
    return {
      constant: (y) => common + (shape - 1) * Math.log(y),
      at(y, link, _trials, out) {
        const weight = shape * y * Math.exp(-link);
        write(out, -weight - shape * link, weight - shape, weight, -weight);
      },
      mean: Math.exp,
    };
  },
};

/** Past this |η| a shape's polygamma values overflow. */
const MOST_BETA_LINK = 150;

/** Beta(μ·precision, (1 − μ)·precision). */
export const beta: Family = {
  ...LOGIT_LINK,
  support: "numbers strictly between 0 and 1",
  allows: (y) => y > 0 && y < 1,
  parameters: [positive("precision", 16)],
  natural: (free, { mean, variance }) => [((mean * (1 - mean)) / variance) * Math.exp(free[0])],
  density([precision]) {
    const common = logGamma(precision);
    return {
      constant: (y) => common - Math.log(y) + (precision - 1) * Math.log1p(-y),
      at(y, link, _trials, out) {
        if (!(Math.abs(link) < MOST_BETA_LINK)) return write(out, Number.NEGATIVE_INFINITY, 0, 0, 0);
        const odds = Math.exp(link);
        const rest = 1 / (1 + odds);
        const mean = odds * rest;
        const a = mean * precision;
        const b = rest * precision;
        const logit = Math.log(y / (1 - y));
        const excess = logit - digamma(a) + digamma(b);
        // ∂a/∂η and its next two derivatives.
        const first = a * rest;
        const second = first * (rest - mean);
        const third = first * (1 - 6 * mean * rest);
        const information = trigamma(a) + trigamma(b);
        return write(
          out,
          a * logit - logGamma(a) - logGamma(b),
          first * excess,
          first * first * information - second * excess,
          3 * first * second * information +
            first * first * first * (tetragamma(a) - tetragamma(b)) -
            third * excess,
        );
      },
      mean: logistic,
    };
  },
};
