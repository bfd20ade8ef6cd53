// What functional PLS, APLS and functional PCR share: all but the way to their factors.
import {
  DataError,
  defineEstimator,
  type EstimatorDefinition,
  type FitContext,
  type Method,
  type Plugin,
} from "@foldwise/core";
import { piecewiseFit } from "@foldwise/core/toolkit";
import {
  type Ending,
  endingWarnings,
  type Factors,
  fromMoments,
  fromRows,
  GRAM_PRECISION,
  maxComponents,
  type PosedProblem,
  plsRoutes,
} from "@foldwise/pls/toolkit";
import { innerFolds, innerLength, refitFold, tune } from "@foldwise/validate/toolkit";
import { createFitted } from "./fitted.js";
import type { OlsComparison } from "./ols-distance.js";
import { type CurveProblem, weighProblem } from "./problem.js";
import { quadratureFor, quadratureOf } from "./quadrature.js";
import { centredScaling, checkQuadrature, type FunctionalRegressionSettings } from "./settings.js";
import { readSolution, solutionOf } from "./solution.js";
import type { FunctionalRegressionFitted } from "./types.js";

interface Regression<S>
  extends Pick<
    EstimatorDefinition<S, FunctionalRegressionFitted>,
    "name" | "summary" | "module" | "settings" | "fitsFromMoments"
  > {
  /** The length of the path if no count is given. */
  readonly mostComponents: number;
  /** Its directions are eigenfunctions. Otherwise it predicts as PLS does, and takes the routes of PLS. */
  readonly isPrincipal?: boolean;
  /** What, if anything, limits these settings to one response. */
  oneResponseFor?(settings: S): string | undefined;
  solve(
    problem: CurveProblem,
    settings: S,
    context: FitContext,
  ): Factors & Ending & { readonly olsComparison?: OlsComparison };
}

export function defineRegression<S extends FunctionalRegressionSettings>({
  mostComponents,
  isPrincipal = false,
  oneResponseFor,
  solve,
  ...identity
}: Regression<S>): Plugin<S, Method<FunctionalRegressionFitted>> {
  function fitProblem(
    plain: PosedProblem,
    settings: S,
    context: FitContext,
    components?: number,
  ): FunctionalRegressionFitted {
    const { rows: responses, columns: variables } = plain.cross;
    const quadrature = quadratureOf(context, { variables, responses }, settings);
    const problem = weighProblem(plain, quadrature.factors);
    const factors = solve(problem, settings, context);
    // What befalls the path beyond a tuned count does not concern the model.
    const warnings = endingWarnings(
      factors,
      context.maxComponents,
      plain.precision === GRAM_PRECISION,
    ).filter((warning) => components === undefined || (warning.components as number) <= components);
    const solution = { ...solutionOf(problem, factors), olsComparison: factors.olsComparison };
    return createFitted(solution, quadrature, { ...context, components }, warnings);
  }

  const plugin: Plugin<S, Method<FunctionalRegressionFitted>> = defineEstimator<
    S,
    FunctionalRegressionFitted
  >({
    ...identity,
    check: checkQuadrature,
    scaling: centredScaling,
    maxComponents(settings, size) {
      const limiting = size.responses > 1 && oneResponseFor?.(settings);
      if (limiting) {
        throw new DataError(
          `${limiting} is for one response, but there are ${size.responses}. Plain functional-pls takes several.`,
        );
      }
      const components = settings.components ?? Math.min(mostComponents, size.samples - 1, size.variables);
      return maxComponents({ ...centredScaling(settings), components }, size);
    },
    ...piecewiseFit(function* (settings: S, data, context) {
      const problem = fromRows(data, centredScaling(settings), context.backend);
      if (!(context.final && settings.components === undefined && context.maxComponents > 1))
        return fitProblem(problem, settings, context);
      // Faults of the quadrature are the data's, not an inner fold's.
      quadratureFor(data, settings);
      const folds = innerFolds(data, settings, context.backend);
      // The rows keep twice the digits of their moments.
      const estimator = { ...plugin(settings).estimator, fitMoments: undefined };
      const { position } = yield* tune({
        folds,
        path: innerLength(estimator, data, folds, context),
        predict: (task) => [refitFold(estimator, task, data, context)],
      });
      return fitProblem(problem, settings, context, position);
    }),
    fitMoments: (settings, moments, context) => fitProblem(fromMoments(moments), settings, context),
    routes: (settings) =>
      isPrincipal ? [] : plsRoutes(centredScaling(settings), (data) => quadratureFor(data, settings).factors),
    restore: (settings, saved, context) =>
      createFitted(
        readSolution(saved, context, isPrincipal),
        quadratureOf(context, context, settings),
        context,
      ),
  });
  return plugin;
}
