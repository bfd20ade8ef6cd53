// k-means, and two measures of how well two partitions agree.
import type { Random } from "@foldwise/core";
import { mean } from "../../simulation/replicates.js";

const STARTS = 10;
const ROUNDS = 30;

const distance = (a: readonly number[], b: readonly number[]): number =>
  a.reduce((sum, value, j) => sum + (value - b[j]) ** 2, 0);

/** Lloyd's iteration, the best of several random starts. */
export function kMeans(rows: readonly number[][], count: number, random: Random): number[] {
  let best = { labels: rows.map(() => 0), cost: Number.POSITIVE_INFINITY };
  for (let start = 0; start < STARTS; start++) {
    let centres = Array.from(random.permutation(rows.length).subarray(0, count), (row) => rows[row]);
    let labels: number[] = [];
    for (let round = 0; round < ROUNDS; round++) {
      const next = rows.map((row) => {
        const distances = centres.map((centre) => distance(row, centre));
        return distances.indexOf(Math.min(...distances));
      });
      if (next.every((label, row) => label === labels[row])) break;
      labels = next;
      centres = centres.map((centre, label) => {
        const own = rows.filter((_, row) => next[row] === label);
        return own.length === 0 ? centre : centre.map((_, j) => mean(own.map((row) => row[j])));
      });
    }
    const cost = rows.reduce((sum, row, i) => sum + distance(row, centres[labels[i]]), 0);
    if (cost < best.cost) best = { labels, cost };
  }
  return best.labels;
}

/** The sum of `term` over the class sizes of the first partition, of the second, and of both together. */
function overSizes(a: readonly number[], b: readonly number[], term: (size: number) => number): number[] {
  return [a, b, a.map((label, i) => `${label} ${b[i]}`)].map((labels) => {
    const sizes = new Map<number | string, number>();
    for (const label of labels) sizes.set(label, (sizes.get(label) ?? 0) + 1);
    return [...sizes.values()].reduce((sum, size) => sum + term(size), 0);
  });
}

export function adjustedRand(a: readonly number[], b: readonly number[]): number {
  const pairs = (size: number): number => (size * (size - 1)) / 2;
  const [first, second, both] = overSizes(a, b, pairs);
  const chance = (first * second) / pairs(a.length);
  return (both - chance) / ((first + second) / 2 - chance);
}

/** The mutual information over the mean of the two entropies. */
export function mutualInformation(a: readonly number[], b: readonly number[]): number {
  const [first, second, both] = overSizes(a, b, (size) => (-size / a.length) * Math.log(size / a.length));
  return (2 * (first + second - both)) / (first + second);
}
