export interface ScalarMinimum {
  readonly at: number;
  /** Infinity if no point tried had a finite value. */
  readonly value: number;
  readonly converged: boolean;
}

export interface ScalarSearch {
  /** How closely to place the minimum, beside a relative 1.5e-8 that rounding imposes. Default 1e-8. */
  readonly tolerance?: number;
  /** Default 200. */
  readonly maxIterations?: number;
}

const GOLDEN = (3 - Math.sqrt(5)) / 2;
const RELATIVE = Math.sqrt(Number.EPSILON);

const orInfinity = (value: number): number => (Number.isNaN(value) ? Number.POSITIVE_INFINITY : value);

/**
 * A local minimum between `low` and `high`, by parabolas safeguarded with golden sections (Brent 1973, chapter 5).
 * The ends are never tried. NaN counts as Infinity.
 */
export function minimiseScalar(
  objective: (x: number) => number,
  low: number,
  high: number,
  { tolerance = 1e-8, maxIterations = 200 }: ScalarSearch = {},
): ScalarMinimum {
  const probe = (at: number): { at: number; value: number } => ({ at, value: orInfinity(objective(at)) });
  let [left, right] = [low, high];
  let best = probe(left + GOLDEN * (right - left));
  let [second, third] = [best, best];
  let [step, earlierStep] = [0, 0];
  for (let iteration = 0; iteration < maxIterations; iteration++) {
    const least = RELATIVE * Math.abs(best.at) + tolerance / 2;
    const [below, above] = [left - best.at, right - best.at];
    if (Math.max(-below, above) <= 2 * least) return { ...best, converged: Number.isFinite(best.value) };
    const wider = above > -below ? above : below;
    const [near, far] = [second.at - best.at, third.at - best.at];
    const [nearTerm, farTerm] = [near * (third.value - best.value), far * (second.value - best.value)];
    const vertex = (near * nearTerm - far * farTerm) / (2 * (nearTerm - farTerm));
    // A parabola is trusted only inside the bracket, and while the steps shrink. A degenerate one fails the test.
    if (
      Math.abs(earlierStep) > least &&
      Math.abs(vertex) < Math.abs(earlierStep) / 2 &&
      vertex > below &&
      vertex < above
    ) {
      earlierStep = step;
      step = Math.min(vertex - below, above - vertex) < 2 * least ? Math.sign(wider) * least : vertex;
    } else {
      earlierStep = wider;
      step = GOLDEN * wider;
    }
    const trial = probe(best.at + (step < 0 ? -1 : 1) * Math.max(Math.abs(step), least));
    const improved = trial.value <= best.value;
    const [inner, outer] = improved ? [trial, best] : [best, trial];
    if (outer.at < inner.at) left = outer.at;
    else right = outer.at;
    if (improved) [best, second, third] = [trial, best, second];
    else if (trial.value <= second.value || second === best) [second, third] = [trial, second];
    else if (trial.value <= third.value || third === best || third === second) third = trial;
  }
  return { ...best, converged: false };
}

/** For several valleys: the best point of a monotonic grid, the first of equals, refined between its neighbours. */
export function minimiseFromGrid(
  objective: (x: number) => number,
  grid: Float64Array,
  search?: ScalarSearch,
): ScalarMinimum {
  const values = grid.map((x) => orInfinity(objective(x)));
  const best = values.reduce((most, value, i) => (value < values[most] ? i : most), 0);
  const ends = [grid[Math.max(best - 1, 0)], grid[Math.min(best + 1, grid.length - 1)]];
  const refined = minimiseScalar(objective, Math.min(...ends), Math.max(...ends), search);
  return refined.value < values[best] ? refined : { ...refined, at: grid[best], value: values[best] };
}
