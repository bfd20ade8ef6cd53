import {
  type DataSet,
  defineEstimator,
  type EstimatorDefinition,
  type FitContext,
  type Fitted,
  type Matrix,
  type Method,
  type Piecewise,
  type Plugin,
  SettingError,
  type SettingSpec,
  type SettingsOf,
} from "@foldwise/core";
import { hasGaps, piecewiseFit } from "@foldwise/core/toolkit";
import { zeros } from "@foldwise/linalg";
import { innerFolds, TUNING_SETTINGS } from "./inner-folds.js";
import { innerLength, refitFold } from "./refits.js";
import { tune } from "./tune.js";
import { type Findings, readFindings, type TunedFitted, withFindings } from "./tuned-fitted.js";
import type { Choice, FoldTask, Grid, TuningSettings } from "./types.js";

type GridOfSetting = Omit<Grid, "name">;
type Specs = Readonly<Record<string, SettingSpec>>;
type Filled<Declared, Name extends string> = SettingsOf<Declared> & { readonly [Each in Name]: number };
type WithTunedValues = "fit" | "fitMoments" | "restore" | "routes" | "lockstep";

/** `fit`, `fitMoments`, `restore`, `routes` and `lockstep` get settings in which every tuned one has a value. */
export interface TunedEstimatorDefinition<Declared, Name extends string, F extends Fitted>
  extends Omit<EstimatorDefinition<SettingsOf<Declared>, F>, "settings" | "fitInPieces" | WithTunedValues>,
    Pick<EstimatorDefinition<NoInfer<Filled<Declared, Name>>, F>, WithTunedValues> {
  /** `innerFolds` and `seed` are added to them, unless they are declared. */
  readonly settings: Declared;
  /** For each setting that is tuned when it is left out: its values, or a function that suits them to the training rows. */
  readonly tuning: { readonly [Each in Name]: GridOfSetting | ((training: DataSet) => GridOfSetting) };
  /** The loss of one prediction. Default: the squared error, with each response scaled by its deviation. */
  loss?(predicted: number, measured: number): number;
  /** The share of the rows, those with the largest losses, that the score leaves out. From 0, the default, to 0.5. */
  readonly trim?: number;
}

/** An estimator that tunes some of its settings, and the position on its path, by inner cross-validation. */
export function defineTunedEstimator<
  const Declared extends Specs,
  Name extends keyof Declared & string,
  F extends Fitted,
>(
  definition: TunedEstimatorDefinition<Declared, Name, F>,
): Plugin<SettingsOf<Declared> & TuningSettings, Method<F & TunedFitted>>;
export function defineTunedEstimator(definition: Definition): Plugin<never, Method> {
  checkDefinition(definition);
  const { tuning, loss, trim = 0, fitMoments } = definition;
  const ownLoss =
    loss ?? (trim > 0 ? (predicted: number, measured: number) => (predicted - measured) ** 2 : null);
  const scoreName = ownLoss ? "Inner loss" : "Inner RMSECV over deviation";
  const openIn = (settings: Values): string[] =>
    Object.keys(tuning).filter((name) => settings[name] === undefined);
  const isFixed = (settings: Values): boolean => openIn(settings).length === 0;

  function* search(settings: Values, data: DataSet, context: FitContext): Piecewise<Findings> {
    const countIsGiven = settings.components !== undefined;
    const countIsOpen = context.final && context.maxComponents > 1 && !countIsGiven;
    if (isFixed(settings) && !countIsOpen) return NOTHING_TUNED;
    const folds = innerFolds(data, settings as unknown as TuningSettings, context.backend);
    const limit = {
      maxComponents: (size) => definition.maxComponents?.(settings, size) ?? 1,
    } satisfies Limit;
    const gridOf = (name: string): Grid => {
      const grid = tuning[name];
      return { ...(typeof grid === "function" ? grid(data) : grid), name };
    };
    const space = {
      folds,
      grids: openIn(settings).map(gridOf),
      path: innerLength(limit, data, folds, context),
      at: countIsGiven ? context.maxComponents : undefined,
    };
    const takesSums =
      definition.fitsFromMoments?.(settings) !== false && !hasGaps(data.x) && !hasGaps(data.y);
    const scaling = definition.scaling?.(settings) ?? { center: "xy", scale: "none" };
    function* predict(task: FoldTask): Iterable<Matrix> {
      for (const choice of task.choices) {
        const filled = { ...settings, ...choice };
        const fromSums = takesSums ? fitMoments?.bind(definition, filled) : undefined;
        yield refitFold(
          { scaling, fit: definition.fit.bind(definition, filled), fitMoments: fromSums },
          task,
          data,
          context,
        );
      }
    }
    const tuned = yield* tune(
      ownLoss
        ? { ...space, trim, loss: (task) => rowLosses(predict(task), task, data, ownLoss) }
        : { ...space, predict },
    );
    return { ...tuned, components: countIsOpen ? tuned.position : undefined };
  }

  return defineEstimator<Values>({
    ...definition,
    settings: { ...definition.settings, ...TUNING_SETTINGS, ...definition.settings },
    ...piecewiseFit(function* (settings: Values, data, context) {
      const findings = yield* search(settings, data, context);
      return withFindings(
        definition.fit({ ...settings, ...findings.choice }, data, context),
        findings,
        scoreName,
      );
    }),
    choosesCount: definition.choosesCount ?? (() => ownLoss !== null),
    fitsFromMoments: (settings) => isFixed(settings) && definition.fitsFromMoments?.(settings) !== false,
    fitMoments:
      fitMoments &&
      ((settings, moments, context) =>
        withFindings(fitMoments.call(definition, settings, moments, context), NOTHING_TUNED, scoreName)),
    routes: (settings) => (isFixed(settings) && definition.routes?.(settings)) || [],
    lockstep:
      definition.lockstep &&
      ((settings) => (isFixed(settings) ? definition.lockstep?.(settings) : undefined)),
    restore(settings, saved, context) {
      const findings = readFindings(saved, openIn(settings));
      const fitted = definition.restore({ ...settings, ...findings.choice }, saved.object("fit"), context);
      return withFindings(fitted, findings, scoreName);
    },
  });
}

type Values = Readonly<Record<string, Choice[string] | undefined>>;
type Limit = Parameters<typeof innerLength>[0];
type Definition = EstimatorDefinition<Values, Fitted> &
  Pick<TunedEstimatorDefinition<Specs, string, Fitted>, "tuning" | "loss" | "trim">;

const NOTHING_TUNED: Findings = { choice: {}, profiles: {} };

function checkDefinition({ name, settings, tuning, trim = 0, fit, restore }: Definition): void {
  const refuse = (problem: string): never => {
    throw new SettingError(`The plugin ${JSON.stringify(name)} ${problem}.`);
  };
  if (typeof fit !== "function" || typeof restore !== "function")
    refuse("must have the functions fit() and restore()");
  if (!(trim >= 0 && trim <= 0.5)) refuse(`must have a trim from 0 to 0.5; it has ${trim}`);
  for (const setting of Object.keys(tuning ?? refuse("must say in tuning which settings are tuned"))) {
    const spec = settings?.[setting];
    if (!(spec?.type === "number" || spec?.type === "integer") || spec.default !== undefined || spec.required)
      refuse(
        `tunes ${setting}, which must be one of its settings: a number that has no default and is not required`,
      );
  }
}

/** For each choice, held-out rows × positions: the loss summed over the responses that were measured. */
function* rowLosses(
  paths: Iterable<Matrix>,
  { fold, path }: FoldTask,
  { y }: DataSet,
  loss: (predicted: number, measured: number) => number,
): Iterable<Matrix> {
  for (const predictions of paths) {
    const losses = zeros(predictions.rows, path.length);
    for (const [at, predicted] of predictions.data.entries()) {
      const row = fold.heldOutRows[Math.floor(at / predictions.columns)];
      const measured = y.data[row * y.columns + (at % y.columns)];
      if (!Number.isNaN(measured)) losses.data[Math.floor(at / y.columns)] += loss(predicted, measured);
    }
    yield losses;
  }
}
