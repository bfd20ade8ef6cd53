import { addScaled, dot } from "@foldwise/linalg/toolkit";

const TOLERANCE = 1e-10;
const MOST_STEPS = 1000;
/** Two points of equal weight tie, and rounding must not break the tie: their midpoint is taken. */
const TIE = 1 - 1e-9;

/** The point of least weighted distance from distinct `points`, by Weiszfeld's iteration from their mean. */
export function geometricMedian(points: readonly Float64Array[], weights: readonly number[]): Float64Array {
  if (points.length === 1) return points[0];
  const size = points[0].length;
  const total = weights.reduce((sum, weight) => sum + weight);
  const [median, pull, offset] = [0, 1, 2].map(() => new Float64Array(size));
  for (const [i, point] of points.entries()) addScaled(median, 0, weights[i] / total, point, 0, size);

  /** Sets `pull` to Σ wᵢ(pᵢ − at)/‖pᵢ − at‖ over the points that are not `at`, whose weight is `held`. */
  function survey(at: Float64Array): { strength: number; stiffness: number; held: number; nearest: number } {
    let [stiffness, held, nearest, least] = [0, 0, 0, Number.POSITIVE_INFINITY];
    pull.fill(0);
    for (let i = 0; i < points.length; i++) {
      for (let k = 0; k < size; k++) offset[k] = points[i][k] - at[k];
      const distance = Math.sqrt(dot(offset, 0, offset, 0, size));
      if (distance < least) [nearest, least] = [i, distance];
      if (distance === 0) held += weights[i];
      else {
        addScaled(pull, 0, weights[i] / distance, offset, 0, size);
        stiffness += weights[i] / distance;
      }
    }
    return { strength: Math.sqrt(dot(pull, 0, pull, 0, size)), stiffness, held, nearest };
  }

  const tried = new Set<number>();
  for (let step = 0; step < MOST_STEPS; step++) {
    const { strength, stiffness, held, nearest } = survey(median);
    if (strength <= held + TOLERANCE * total) break;
    // Vardi and Zhang's factor lets the iteration leave a point on which it has landed.
    addScaled(median, 0, (1 - held / strength) / stiffness, pull, 0, size);
    if (tried.has(nearest)) continue;
    // The iteration only creeps towards a median that is one of the points, so each near one is tested.
    tried.add(nearest);
    const there = survey(points[nearest]);
    if (there.strength < TIE * there.held) return points[nearest];
  }
  return median;
}
