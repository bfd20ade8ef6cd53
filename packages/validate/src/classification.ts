import type { Responses } from "./study.js";
import type { Classification } from "./types.js";

/** From the tally's counts, [a][measured][predicted] flattened; with the binomial standard error of the balanced accuracy. */
export function summariseClasses(
  counts: Float64Array,
  { y, classes, weights }: Responses,
): Classification & { standardError: number[] } {
  const size = y.columns;
  const rows = new Float64Array(size);
  for (const [row, own] of (classes as Int32Array).entries())
    rows[own] += weights ? Math.sign(weights[row]) : 1;
  const present = [...rows.keys()].filter((own) => rows[own] > 0);
  const sum = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0);

  const confusion = Array.from({ length: counts.length / size ** 2 }, (_, a) =>
    Array.from({ length: size }, (_, own) =>
      Array.from(counts.subarray((a * size + own) * size, (a * size + own + 1) * size)),
    ),
  );
  const recalls = confusion.map((matrix) => present.map((own) => matrix[own][own] / sum(matrix[own])));
  return {
    confusion,
    accuracy: confusion.map((matrix) => sum(matrix.map((row, own) => row[own])) / sum(matrix.flat())),
    balancedAccuracy: recalls.map((recall) => sum(recall) / present.length),
    standardError: recalls.map(
      (recall) =>
        Math.sqrt(sum(recall.map((share, i) => (share * (1 - share)) / rows[present[i]]))) / present.length,
    ),
  };
}
