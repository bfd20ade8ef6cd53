// A term with several penalties can explain the same wiggles in two ways, and V then has two maxima. The search starts
// with weak penalties, so the one that it misses is mostly the smoother.
import { evaluate, type Problem } from "./criterion.js";
import { mustEvaluate, type Optimum, optimise, type Search } from "./optimise.js";

/** How far ln λ is raised, from the higher of its start and its estimate. */
const LEAP = 4;
/** If that alone costs more of V, the data have settled the penalty. */
const PLAUSIBLE_LOSS = 3;
/** A smaller gain is the same maximum, found again. */
const LEAST_GAIN = 1e-4;

/** How far below its start ln λ is set for the climb from a rough fit. */
const DIVE = 15;

/**
 * A response that follows a weak direction of its predictor gives V a second, rougher maximum, which a search that has
 * raised a penalty has walked away from. The family's scale differs so much there that no probe would see it.
 */
export function rougherMaximum(problem: Problem, search: Search, first: Optimum): Optimum {
  const { place, value } = first;
  const lowered = place.map((at, j) =>
    j < problem.estimated.length && at > search.place[j] ? search.place[j] - DIVE : at,
  );
  if (!first.converged || lowered.every((at, j) => at === place[j])) return first;
  const coefficients = first.mode.coefficients.slice();
  const from = evaluate(problem, lowered, coefficients);
  const second = from && optimise(problem, search, from);
  if (second?.converged && second.value > value + LEAST_GAIN) return second;
  return { ...first, ...mustEvaluate(problem, place, coefficients) };
}

/** Climbs from the start, and once more with those penalties raised that the data leave in doubt. */
export function bestMaximum(problem: Problem, search: Search): Optimum {
  const first = optimise(problem, search);
  if (!first.converged) return first;
  const { place, value } = first;
  const { coefficients } = first.mode;
  const raised = place.slice();
  for (const [j, index] of problem.estimated.entries()) {
    const { start } = problem.penalties[index];
    const isAlone = problem.penalties.every((other, k) => k === index || other.start !== start);
    if (isAlone || place[j] >= search.place[j] + LEAP) continue;
    const higher = Math.max(search.place[j], place[j]) + LEAP;
    const probe = evaluate(problem, place.with(j, higher), coefficients);
    if (probe && probe.value > value - PLAUSIBLE_LOSS) raised[j] = higher;
  }
  const from = raised.some((at, j) => at !== place[j]) ? evaluate(problem, raised, coefficients) : null;
  if (from) {
    const second = optimise(problem, search, from);
    if (second.converged && second.value > value + LEAST_GAIN) return second;
  }
  // The probes have overwritten the first mode.
  return { ...first, ...mustEvaluate(problem, place, coefficients) };
}
