// Elimination and the final fit make one estimator, so cross-validation repeats the whole loop in every fold.
import {
  type DataSet,
  defineEstimator,
  type Estimator,
  type EstimatorDefinition,
  type FitContext,
  type Method,
  type Plugin,
  SettingError,
  type SettingSpec,
  type Settings,
} from "@foldwise/core";
import { checkWithin, runPieces } from "@foldwise/core/toolkit";
import { range } from "@foldwise/linalg/toolkit";
import { innerFolds, innerLength, refitFold, tune } from "@foldwise/validate/toolkit";
import { SEED } from "../settings.js";
import { subMatrix } from "../solvers/solver.js";
import { type EliminationSettings, eliminate, NO_LABELS, type PassLearner } from "./eliminate.js";
import { createFitted, type EliminationFitted, readElimination } from "./fitted.js";

export interface EliminationDefinition<S>
  extends Pick<EstimatorDefinition<S, EliminationFitted>, "name" | "summary" | "module"> {
  /** Any estimator plugin. The new one has its settings, and those of the elimination. */
  readonly learner: Plugin<S, Method>;
}

const OWN: Readonly<Record<string, SettingSpec>> = {
  resamples: {
    type: "integer",
    min: 1,
    default: 20,
    summary: "Fits in each pass, each without a tenth of the rows",
  },
  drop: {
    type: "number",
    min: 0,
    max: 1,
    default: 0.2,
    summary: "Largest share of the variables dropped in one pass",
  },
  rankComponents: {
    type: "integer",
    min: 1,
    default: 5,
    summary: "Components of the fits that rank the variables",
  },
};

const INNER_FOLDS = 5;
/** Each is a fit, in every pass of every fold. */
const MOST_RESAMPLES = 100_000;

type Labels = Pick<FitContext, "axis" | "variableNames" | "parts">;

function labelsAt({ axis, variableNames }: Labels, selected: Int32Array): Labels {
  return {
    axis: axis && Float64Array.from(selected, (k) => axis[k]),
    variableNames: variableNames && Array.from(selected, (k) => variableNames[k]),
    parts: null,
  };
}

/** An estimator that drops variables by their sensitivity in `learner`, and fits that to the survivors. */
export function defineElimination<S>({
  name,
  summary,
  module,
  learner,
}: EliminationDefinition<S>): Plugin<S & EliminationSettings, Method<EliminationFitted>> {
  if (learner?.info?.kind !== "estimator")
    throw new SettingError(`${name}: learner must be an estimator plugin, such as pls.`);
  const specs = learner.info.settings;
  const taken = Object.keys(OWN).find((setting) => setting in specs);
  if (taken)
    throw new SettingError(
      `${name}: ${learner.info.name} has a setting "${taken}", which the elimination needs for itself.`,
    );

  function estimatorOf(settings: object): Estimator {
    const own = Object.entries(settings).filter(([setting]) => setting in specs);
    return learner(Object.fromEntries(own) as Partial<S>).estimator;
  }

  /** The learner with `components` lowered, if need be, to what these rows and variables allow. */
  function shortened(
    settings: Partial<Settings>,
    { x, y }: DataSet,
  ): { estimator: Estimator; length: number } {
    const size = {
      samples: x.rows,
      variables: x.columns,
      responses: y.columns,
      description: "the variables left",
    };
    const asked = "components" in specs ? Number(settings.components ?? 0) : 0;
    for (let components = Math.min(asked, Math.max(x.rows, x.columns)); ; components--) {
      try {
        const estimator = estimatorOf({ ...settings, components: components || undefined });
        return { estimator, length: estimator.maxComponents(size) };
      } catch (error) {
        if (!(error instanceof SettingError && components > 1)) throw error;
      }
    }
  }

  function passLearner(settings: Settings, context: FitContext): PassLearner {
    return () => {
      let own: Partial<Settings> = { ...settings, components: settings.rankComponents };
      return (training, progress) => {
        const { estimator, length } = shortened(own, training);
        const inner = { ...context, ...NO_LABELS, final: true, progress, maxComponents: length };
        const fitted = estimator.fit(training, inner);
        // A kernel's width is tuned on the first resample of a pass, and kept for the others.
        if ("sigma" in fitted && typeof fitted.sigma === "number")
          own = { ...own, sigma: fitted.sigma, sigmas: undefined };
        return { fitted, components: "components" in specs ? length : (fitted.components ?? length) };
      };
    };
  }

  const plugin = defineEstimator<Settings, EliminationFitted>({
    name,
    summary,
    module,
    classifies: learner.info.classifies,
    hasCoefficients: false,
    settings: { ...specs, ...OWN, seed: SEED },
    countsRows: () => true,
    choosesCount: (settings) => Boolean(estimatorOf(settings).choosesCount),
    check(settings) {
      checkWithin("resamples", Number(settings.resamples), 1, MOST_RESAMPLES);
      estimatorOf(settings);
    },
    maxComponents: (settings, size) => estimatorOf(settings).maxComponents(size),
    pathLabels: (settings, length) => estimatorOf(settings).pathLabels(length),
    fit(settings, data, context) {
      const own = settings as Settings & EliminationSettings;
      const elimination = eliminate(data, passLearner(settings, context), own, context.progress);
      const labels = labelsAt(context, elimination.selected);
      const survivors = {
        ...data,
        ...labels,
        x: subMatrix(data.x, range(0, data.x.rows), elimination.selected),
      };
      const { estimator, length } = shortened(settings, survivors);
      const maxComponents = Math.min(length, context.maxComponents);
      const inner = { ...context, ...labels, maxComponents };
      const fitted = estimator.fit(survivors, inner);
      const isOpen =
        context.final &&
        fitted.components === undefined &&
        settings.components === undefined &&
        maxComponents > 1;
      const found = createFitted(elimination, fitted, maxComponents);
      if (!isOpen) return { ...found, components: fitted.components };
      const seed = Number(settings.seed);
      const folds = innerFolds(survivors, { innerFolds: INNER_FOLDS, seed }, context.backend);
      const tuning = tune({
        folds,
        path: innerLength(estimator, survivors, folds, inner),
        predict: (task) => [refitFold({ ...estimator, fitMoments: undefined }, task, survivors, inner)],
      });
      return { ...found, components: runPieces(tuning, context.progress).position };
    },
    restore(settings, saved, context) {
      const elimination = readElimination(saved, context.variables);
      const maxComponents = saved.integer("length", 1, context.maxComponents);
      const fitted = estimatorOf(settings).restore(saved.object("learner"), {
        ...context,
        ...labelsAt(context, elimination.selected),
        variables: elimination.selected.length,
        components: Math.min(context.components, maxComponents),
        maxComponents,
      });
      return createFitted(elimination, fitted, maxComponents);
    },
  });
  return plugin as Plugin<S & EliminationSettings, Method<EliminationFitted>>;
}
