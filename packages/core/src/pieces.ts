import type { DataSet } from "./contracts/data.js";
import type { FitContext } from "./contracts/estimator.js";
import type { Pieces, Piecewise } from "./contracts/pieces.js";
import { placed } from "./errors.js";

/** Does all the pieces on this thread. */
export function runPieces<T>(work: Piecewise<T>, progress?: FitContext["progress"]): T {
  function runAll({ stage, count: total, run }: Pieces): unknown[] {
    const results = Array.from({ length: total }, (_, done) => {
      const pulse = (): void => progress?.({ stage, done, total });
      pulse();
      return run(done, pulse);
    });
    progress?.({ stage, done: total, total });
    return results;
  }
  let step = work.next();
  while (!step.done) {
    let results: unknown[];
    try {
      results = runAll(step.value);
    } catch (error) {
      step = work.throw(error);
      continue;
    }
    step = work.next(results);
  }
  return step.value;
}

type Fit<S, Result> = (settings: S, training: DataSet, context: FitContext) => Result;

/** Spread it into an estimator's definition: the one fit, both whole and in pieces. */
export function piecewiseFit<S, F>(
  fitInPieces: Fit<S, Piecewise<F>>,
): { fit: Fit<S, F>; fitInPieces: Fit<S, Piecewise<F>> } {
  return {
    fit: (settings, training, context) =>
      runPieces(fitInPieces(settings, training, context), context.progress),
    fitInPieces,
  };
}

/** As `withPlace`, for the errors of the work and of its pieces. */
export function* withPlaceInPieces<T>(place: string, work: Piecewise<T>): Piecewise<T> {
  try {
    return yield* work;
  } catch (error) {
    throw placed(place, error);
  }
}
