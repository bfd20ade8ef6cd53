import {
  type DataSet,
  defineEstimator,
  type EstimatorDefinition,
  type FitContext,
  type Method,
  type Plugin,
  type Scaling,
  SettingError,
  type TrainingSize,
} from "@foldwise/core";
import { lazyConcentration, samplesOf, trainingRows } from "@foldwise/core/toolkit";
import { selectRows } from "@foldwise/linalg";
import { GRAM_PRECISION, SCALING_SETTINGS } from "@foldwise/moments/toolkit";
import { createFitted, type PlsFitted } from "./fitted.js";
import { ikpls } from "./ikpls.js";
import { type Evidence, fromMoments, fromRows, type PosedProblem } from "./problems.js";
import { restoreFitted } from "./restore.js";
import { endingWarnings } from "./rounding.js";
import { plsLockstep } from "./routes/lockstep.js";
import { plsRoutes } from "./routes/routes.js";

/** Defaults: `center: "xy"`, `scale: "none"`. */
export interface PlsSettings extends Scaling {
  /** Default: 20, or as many as the data allow. A count given here that they do not allow is an error. */
  readonly components?: number;
}

const DEFAULT_COMPONENTS = 20;

export function maxComponents(
  { components, center }: PlsSettings,
  { samples, variables, description }: TrainingSize,
): number {
  const centred = center.includes("x");
  const limit = Math.min(centred ? samples - 1 : samples, variables);
  if (components === undefined) return Math.min(DEFAULT_COMPONENTS, limit);
  if (components <= limit) return components;
  throw new SettingError(
    `${components} components were asked for, but at most ${limit} can be fitted to ${description}, of ${samples} rows ` +
      `and ${variables} variables: the limit is min(${centred ? "rows − 1" : "rows"}, variables). Lower components (--components).`,
  );
}

/** Where groups make the samples fewer than the rows: their number, and the evidence with one scan of each. */
type Scanned = { readonly distinctSamples?: number; readonly evidence?: Evidence };

function solve(problem: PosedProblem, scaling: Scaling, context: FitContext, scanned: Scanned): PlsFitted {
  const factors = ikpls(problem, context.maxComponents, context.backend);
  const warnings = endingWarnings(factors, context.maxComponents, problem.precision === GRAM_PRECISION);
  const { x, y, samples, weight, xSquares, ySquares } = problem;
  const { distinctSamples = samples, evidence = problem.evidence } = scanned;
  const concentration = lazyConcentration(evidence, factors, context.backend);
  const counts = { samples, ...(distinctSamples < samples && { distinctSamples }) };
  const training = { ...counts, weight, xSquares, ySquares, concentration };
  return createFitted({ ...factors, x, y, yMean: y.mean, training, warnings }, scaling, context);
}

/** Only the limits need the samples counted, and a fold has none. */
function fitRows(settings: PlsSettings, data: DataSet, context: FitContext): PlsFitted {
  const problem = fromRows(data, settings, context.backend);
  if (!data.groups || !context.final || !("rows" in problem.evidence))
    return solve(problem, settings, context, {});
  const { firstOf } = samplesOf(data);
  const firsts = Array.from(trainingRows(data)).flatMap((row, i) => (firstOf[row] === row ? [i] : []));
  const thinned = firsts.length > 1 && firsts.length < problem.samples;
  const evidence = thinned ? { rows: selectRows(problem.evidence.rows, firsts) } : undefined;
  return solve(problem, settings, context, { distinctSamples: firsts.length, evidence });
}

const definition: Omit<EstimatorDefinition<PlsSettings, PlsFitted>, "name" | "summary"> = {
  module: import.meta.url,
  settings: {
    components: {
      type: "integer",
      min: 1,
      summary: `Most components; ${DEFAULT_COMPONENTS} or what the data allow, if not given`,
    },
    ...SCALING_SETTINGS,
  },
  maxComponents,
  scaling: ({ center, scale }) => ({ center, scale }),
  fit: fitRows,
  fitMoments: (settings, moments, context) => solve(fromMoments(moments), settings, context, moments),
  routes: plsRoutes,
  lockstep: plsLockstep,
  restore: restoreFitted,
};

/** Partial least squares regression. `fit` is IKPLS #1, from the rows; `fitMoments` is IKPLS #2, from XᵀX. */
export const pls: Plugin<PlsSettings, Method<PlsFitted>> = defineEstimator({
  ...definition,
  name: "pls",
  summary: "Partial least squares regression, for one or many responses",
});

/** PLS on one 0/1 response for each class; a spectrum belongs to the class with the largest prediction. */
export const plsDa: Plugin<PlsSettings, Method<PlsFitted>> = defineEstimator({
  ...definition,
  name: "pls-da",
  summary: "Partial least squares discriminant analysis, for class labels",
  classifies: true,
});
