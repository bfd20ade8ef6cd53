import { dot } from "@foldwise/linalg/toolkit";

/**
 * The weighted mean of the smallest losses that hold the weight `kept`. The one at the cut counts in part. They are
 * found by selection, without a sort, which reorders both arrays.
 */
export function trimmedMean(losses: Float64Array, weights: Float64Array, kept: number): number {
  let [start, end, sum, left] = [0, losses.length, 0, kept];
  while (start < end && left > 0) {
    const pivot = losses[(start + end) >> 1];
    const below = moveToFront(losses, weights, start, end, pivot, false);
    const weightBelow = sumOf(weights, start, below);
    if (weightBelow > left) {
      end = below;
      continue;
    }
    const upTo = moveToFront(losses, weights, below, end, pivot, true);
    const share = Math.min(left - weightBelow, sumOf(weights, below, upTo));
    sum += dot(losses, start, weights, start, below - start) + share * pivot;
    left -= weightBelow + share;
    start = upTo;
  }
  return sum / kept;
}

/** Moves the losses below the pivot, or else those equal to it, to the front of the range. Returns where they end. */
function moveToFront(
  losses: Float64Array,
  weights: Float64Array,
  start: number,
  end: number,
  pivot: number,
  equal: boolean,
): number {
  let next = start;
  for (let i = start; i < end; i++) {
    const loss = losses[i];
    if (equal ? loss !== pivot : loss >= pivot) continue;
    const weight = weights[i];
    losses[i] = losses[next];
    weights[i] = weights[next];
    losses[next] = loss;
    weights[next++] = weight;
  }
  return next;
}

function sumOf(values: Float64Array, start: number, end: number): number {
  let sum = 0;
  for (let i = start; i < end; i++) sum += values[i];
  return sum;
}
