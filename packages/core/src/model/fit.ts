import { DataError, defaultBackend } from "@foldwise/linalg";
import { range } from "@foldwise/linalg/toolkit";
import type { DataInput, DataSet } from "../contracts/data.js";
import type { Estimator, FitContext, Fitted } from "../contracts/estimator.js";
import type { FitMomentsOptions, FitOptions, Method, Model } from "../contracts/model.js";
import type { Moments } from "../contracts/moments.js";
import type { Preprocessor } from "../contracts/preprocessor.js";
import type { State } from "../contracts/state.js";
import { responseNames, toDataSet } from "../data/data-set.js";
import { observedMeans } from "../data/gaps.js";
import { numberList, textList } from "../data/lists.js";
import { checkParts, columnNames } from "../data/parts.js";
import { onlyCurves } from "../data/responses.js";
import { subset, trainingRows } from "../data/rows.js";
import { spaceOfMoments, spaceOfRows } from "../diagnostics/model-space.js";
import { SettingError } from "../errors.js";
import { reporter } from "../progress.js";
import { averageScans } from "../samples/average-scans.js";
import { fitChain, labelsAfter, labelsOf, type PreparedStep, prepareChain, warningsOf } from "./chain.js";
import { intakeOf } from "./intake.js";
import { createModel } from "./model.js";

export function createMethod<F extends Fitted>(
  steps: readonly Preprocessor[],
  estimator: Estimator<F>,
): Method<F> {
  const { gaps, anyAxis } = (steps[0] ?? estimator).info.accepts;
  const { classifies, accepts } = estimator.info;
  const method: Method<F> = {
    steps: Object.freeze(steps),
    estimator,
    accepts: { ...accepts, gaps, anyAxis, classifies, ...intakeOf(steps) },
    fit: (data, options) => fitRows(method, data, options),
    fitMoments: (moments, options) => fitFromMoments(method, moments, options),
  };
  return Object.freeze(method);
}

/** A fit whose steps are done, and which waits for its estimator. */
export interface BegunFit<F extends Fitted> {
  /** After the steps. */
  readonly training: DataSet;
  readonly learned: readonly State[];
  readonly context: FitContext;
  /** `found` is for a fit that was restored from its saved state, which holds neither. */
  finish(fitted: F, found?: Findings): Model<F>;
}

type Findings = Pick<Fitted, "components" | "warnings">;

export function fitRows<F extends Fitted>(
  method: Method<F>,
  input: DataInput,
  options: FitOptions = {},
): Model<F> {
  const { training, context, finish } = beginFit(method, input, options);
  return finish(method.estimator.fit(training, context));
}

export function beginFit<F extends Fitted>(
  method: Method<F>,
  input: DataInput,
  options: FitOptions,
): BegunFit<F> {
  const data = toDataSet(input, method.accepts);
  const rows = trainingRows(data);
  const training = rows.length < data.x.rows ? subset(data, rows) : data;
  requireSamples(rows.length);
  const { chain, learned, output } = fitChain(method.steps, training);
  const samples = method.estimator.countsRows ? averageScans(output).x.rows : rows.length;
  requireSamples(samples);
  const maxComponents = pathLength(method, samples, output.x.columns, output.y.columns);
  const context = {
    ...labelsOf(output),
    final: true,
    progress: reporter(options),
    maxComponents,
    backend: options.backend ?? defaultBackend(),
  };
  const responseMeans = observedMeans(training.y, training.weights, range(0, rows.length));
  const described = {
    ...labelsOf(data),
    variables: data.x.columns,
    responses: data.responses,
    responseMeans,
  };
  return {
    training: output,
    learned,
    context,
    finish: (fitted, found = fitted) => {
      const space = spaceOfRows(fitted, output, method.estimator.scaling, context.backend);
      return createModel(
        { ...described, ...outcome(found, maxComponents, chain), fitted, space, method, learned },
        chain,
        createMethod,
      );
    },
  };
}

export function fitFromMoments<F extends Fitted>(
  method: Method<F>,
  moments: Moments,
  options: FitMomentsOptions = {},
): Model<F> {
  const { name, scaling, fitMoments } = method.estimator;
  if (!fitMoments)
    throw new SettingError(`${name} cannot be fitted from moments with these settings; give fit() the rows.`);
  if (moments.center !== scaling.center || moments.scale !== scaling.scale) {
    throw new SettingError(
      `${name} needs moments with center "${scaling.center}" and scale "${scaling.scale}"; ` +
        `these have center "${moments.center}" and scale "${moments.scale}".`,
    );
  }
  requireSamples(moments.samples);
  const { rows: columns, columns: responseCount } = moments.xty;
  const variables = options.variables ?? options.axis?.length ?? options.variableNames?.length ?? columns;
  const extent = { length: variables, of: "variables" };
  const axis = options.axis ? numberList(options.axis, "axis", extent) : null;
  const parts = options.parts ? checkParts(options.parts, variables, "parts") : null;
  const names = parts ? columnNames(parts) : options.variableNames;
  const variableNames = names ? textList(names, "variableNames", extent) : null;
  const responseParts = options.responseParts
    ? onlyCurves(checkParts(options.responseParts, responseCount, "responseParts"))
    : null;
  const chain = prepareChain(method.steps, { variables, axis, parts }, options.learned);
  const expected = chain.at(-1)?.output.variables ?? variables;
  if (columns !== expected)
    throw new DataError(`The moments have ${columns} variables where ${expected} are expected.`);
  const maxComponents = pathLength(method, moments.samples, columns, responseCount);
  const fitted = fitMoments(moments, {
    ...labelsAfter(chain, { axis, variableNames, parts }),
    responseParts,
    progress: reporter(options),
    maxComponents,
    backend: options.backend ?? defaultBackend(),
  });
  const responses = responseNames(
    responseParts ? columnNames(responseParts) : options.responses,
    responseCount,
  );
  const described = {
    variables,
    axis,
    variableNames,
    parts,
    responses,
    responseParts,
    responseMeans: moments.y.mean.slice(),
    space: spaceOfMoments(
      fitted,
      moments,
      labelsAfter(chain, { axis, variableNames, parts }).parts,
      options.backend,
    ),
  };
  return createModel(
    {
      ...described,
      ...outcome(fitted, maxComponents, chain),
      fitted,
      method,
      learned: chain.map((_, s) => options.learned?.[s] ?? {}),
    },
    chain,
    createMethod,
  );
}

function requireSamples(samples: number): void {
  if (samples < 2)
    throw new DataError(`A fit needs 2 or more rows of positive weight; the data have ${samples}.`);
}

function pathLength({ estimator }: Method, samples: number, variables: number, responses: number): number {
  return estimator.maxComponents({ samples, variables, responses, description: "the data" });
}

function outcome(
  fitted: Findings,
  maxComponents: number,
  chain: readonly PreparedStep[],
): Pick<Model, "components" | "maxComponents" | "warnings" | "metadata"> {
  return {
    maxComponents,
    components: fitted.components ?? maxComponents,
    warnings: [...warningsOf(chain), ...(fitted.warnings ?? [])],
    metadata: {},
  };
}
