// Geweke's joint-distribution test. Start from the prior, then alternately simulate data and sweep: if every
// conditional is right, the parameters keep their prior law. Each batch has a start of its own, so the batch means
// are independent and their standard error holds however slowly the chain mixes.
import { createRandom } from "@foldwise/core";

/** `start(random)` returns a step, which returns statistics by name. The result is each one's z-score. */
export function jointScores(start, expected, { batches, length }) {
  const random = createRandom(1);
  const names = Object.keys(expected);
  const means = Array.from({ length: batches }, () => {
    const step = start(random);
    const sums = names.map(() => 0);
    for (let k = 0; k < length; k++) {
      const statistics = step();
      for (const [j, name] of names.entries()) sums[j] += statistics[name] / length;
    }
    return sums;
  });
  return Object.fromEntries(
    names.map((name, j) => {
      const values = means.map((sums) => sums[j]);
      return [name, (mean(values) - expected[name]) / (deviation(values) / Math.sqrt(batches))];
    }),
  );
}

/** The statistics that lie more than four standard errors from their prior mean. */
export const beyondFour = (scores) => Object.keys(scores).filter((name) => !(Math.abs(scores[name]) <= 4));

export const sum = (values) => Array.from(values).reduce((total, value) => total + Number(value), 0);
export const mean = (values) => sum(values) / values.length;

export function deviation(values) {
  const centre = mean(values);
  return Math.sqrt(sum(values.map((value) => (value - centre) ** 2)) / (values.length - 1));
}
