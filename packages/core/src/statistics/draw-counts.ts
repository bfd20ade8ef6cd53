// Small means are drawn by inversion. A large one is first cut down exactly, by drawing the time of one event near
// the middle and counting on one side of it (Devroye 1986, chapter X), so the cost grows with its logarithm.
import type { Random } from "../random.js";
import { refuse, requirePositive, requireProbability } from "./checks.js";
import { drawBeta, drawGamma } from "./draw-continuous.js";

const INVERSION_BELOW = 40;
const MOST_MEAN = 1e15;

export function drawBinomial(random: Random, trials: number, probability: number): number {
  if (!(Number.isSafeInteger(trials) && trials >= 0)) refuse("trials", "a whole number, 0 or more", trials);
  requireProbability("probability", probability);
  if (probability > 0.5) return trials - drawBinomial(random, trials, 1 - probability);
  if (trials * probability >= INVERSION_BELOW) {
    const rank = Math.floor(trials * probability);
    const cut = drawBeta(random, rank, trials + 1 - rank);
    return cut <= probability
      ? rank + drawBinomial(random, trials - rank, (probability - cut) / (1 - cut))
      : drawBinomial(random, rank - 1, probability / cut);
  }
  const odds = probability / (1 - probability);
  for (;;) {
    let left = random.uniform();
    let mass = Math.exp(trials * Math.log1p(-probability));
    // Rounding may leave the masses just short of 1; then draw again.
    for (let count = 0; mass > 0; count++) {
      if (left < mass) return count;
      left -= mass;
      mass *= (odds * (trials - count)) / (count + 1);
    }
  }
}

export function drawPoisson(random: Random, mean: number): number {
  requireCountMean(mean);
  if (mean >= INVERSION_BELOW) {
    const rank = Math.floor(mean);
    const arrival = drawGamma(random, rank);
    return arrival <= mean
      ? rank + drawPoisson(random, mean - arrival)
      : drawBinomial(random, rank - 1, mean / arrival);
  }
  for (;;) {
    let left = random.uniform();
    for (let count = 0, mass = Math.exp(-mean); mass > 0; count++) {
      if (left < mass) return count;
      left -= mass;
      mass *= mean / (count + 1);
    }
  }
}

/** Variance mean + mean²/size, as R's `rnbinom(mu, size)`. */
export function drawNegativeBinomial(random: Random, mean: number, size: number): number {
  requireCountMean(mean);
  requirePositive("size", size);
  return drawPoisson(random, (mean * drawGamma(random, size)) / size);
}

function requireCountMean(mean: number): void {
  if (!(mean >= 0 && mean <= MOST_MEAN)) refuse("mean", "from 0 to 1e15", mean);
}
