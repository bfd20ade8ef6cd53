import { DataError, type Sums } from "@foldwise/core";
import { type Matrix, zeros } from "@foldwise/linalg";

/** The sums of all the parts' rows together. Each part brings its own mean, so a large offset costs no digits. */
export function mergeSums(parts: readonly Sums[]): Sums {
  if (parts.length === 0) throw new DataError("There are no sums to merge.");
  const [{ variables, responses, scatter }] = parts;
  const odd = parts.findIndex((part) => part.variables !== variables || part.responses !== responses);
  if (odd >= 0) {
    throw new DataError(
      `Part ${odd + 1} has ${parts[odd].variables} variables and ${parts[odd].responses} responses, ` +
        `but part 1 has ${variables} and ${responses}.`,
    );
  }
  const target = zeros(scatter.rows, scatter.columns);
  return parts.reduce((merged, part) => addSums(merged, part, target));
}

/** a and b together. The scatter is written to `target`, which may be that of either. */
export function addSums(a: Sums, b: Sums, target: Matrix): Sums {
  return a.weight >= b.weight ? combine(a, b, 1, target) : combine(b, a, 1, target);
}

/**
 * Chan's update. With δ the difference of the means, S = Sa + Sb + (Wa·Wb/W)·δδᵀ;
 * with `sign` −1, the same formula takes b's rows out of a.
 */
export function combine(a: Sums, b: Sums, sign: 1 | -1, target: Matrix): Sums {
  const weight = a.weight + sign * b.weight;
  const share = b.weight > 0 ? (sign * b.weight) / weight : 0;
  const delta = a.shift.map((shift, k) => b.shift[k] - shift + (b.remainder[k] - a.remainder[k]));
  for (let i = 0; i < delta.length; i++) {
    combineRow(target.data, a.scatter.data, sign, b.scatter.data, a.weight * share, delta, i);
  }
  const remainder = a.remainder.map((value, k) => value + share * delta[k]);
  return { ...a, samples: a.samples + sign * b.samples, weight, remainder, scatter: target };
}

function combineRow(
  target: Float64Array,
  a: Float64Array,
  sign: number,
  b: Float64Array,
  factor: number,
  delta: Float64Array,
  row: number,
): void {
  const start = row * delta.length;
  const own = delta[row];
  // δᵢδⱼ is formed first, so that the result stays exactly symmetric.
  for (let j = 0; j < delta.length; j++)
    target[start + j] = a[start + j] + sign * b[start + j] + factor * (own * delta[j]);
}
