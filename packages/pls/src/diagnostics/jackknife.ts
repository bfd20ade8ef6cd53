import {
  DataError,
  type DataInput,
  type DataSet,
  type FitOptions,
  type Label,
  type LinearFitted,
  type Model,
  SettingError,
  type TaskOptions,
  toDataSet,
  type Warning,
} from "@foldwise/core";
import { twoSidedT } from "@foldwise/core/statistics";
import { checkpoint, labelList, labelsOf, subset, trainingRows, withPlace } from "@foldwise/core/toolkit";
import { defaultBackend, type Matrix } from "@foldwise/linalg";
import { type ConfidenceOptions, confidenceOf, fitOf, isPlsModel } from "./fit-of.js";
import { foldFitter } from "./fold-fits.js";

export interface JackknifeOptions extends ConfidenceOptions, FitOptions, TaskOptions {
  /** A splitter, such as `leaveOneOut()` of @foldwise/validate, or each row's fold label. */
  readonly folds: { split(data: DataSet): readonly ArrayLike<Label>[] } | ArrayLike<Label>;
}

/** Each matrix is K × M, for the preprocessed variables, in original units. */
export interface Jackknife {
  readonly components: number;
  readonly confidence: number;
  /** P − 1 for P folds. */
  readonly degreesOfFreedom: number;
  /** The model's own. */
  readonly coefficients: Matrix;
  /** √((P − 1)/P · Σ (bᵢ − b̄)²) over the folds' coefficients; the variances of repeats are averaged. */
  readonly standardErrors: Matrix;
  /** coefficients ∓ t·standardErrors. */
  readonly lower: Matrix;
  readonly upper: Matrix;
  /** From the folds' fits, the first of each code. */
  readonly warnings: readonly Warning[];
}

/** Intervals for the coefficients of any model that has them, from fitting again without each fold of the data that the model was fitted to. */
export async function jackknife(
  model: Model,
  input: DataInput,
  options: JackknifeOptions,
): Promise<Jackknife> {
  if (!options?.folds) throw new SettingError("The jackknife needs folds: a splitter, or each row's label.");
  const { signal, onProgress, backend = defaultBackend() } = options;
  if (typeof model?.coefficients !== "function")
    throw new SettingError("The jackknife needs a fitted model.");
  const { components = model.components } = options;
  const coefficients = model.coefficients({ components });
  const fit = isPlsModel(model) ? fitOf(model, options) : null;
  const confidence = confidenceOf(options);
  const data = toDataSet(input, model.method.accepts);
  checkData(model, fit?.training.samples, data);
  // The count of a method with another kind of path is a place on the whole of it.
  const isCount = !model.method.estimator.pathLabels(model.maxComponents);
  const centred = Number(model.method.estimator.scaling.center.includes("x"));
  const least = { rows: centred + (isCount ? components : 1), components };
  const repeats = labellingsOf(options, data).map((labels) => groupRows(labels, data, least));
  await checkpoint(signal);

  const context = {
    ...labelsOf({ ...data, ...model.transform(subset(data, [0])) }),
    maxComponents: fit ? Math.max(1, components) : model.maxComponents,
    backend,
  };
  const fitWithout = foldFitter(model.method, data, fit, context);
  const variances = new Float64Array(coefficients.data.length);
  const warnings = new Map<string, Warning>();
  if (repeats.some((folds) => splitsGroup(folds, data))) warnings.set(SPLIT_GROUP.code, SPLIT_GROUP);
  const total = repeats.reduce((sum, folds) => sum + folds.size, 0);
  let done = 0;
  for (const folds of repeats) {
    const mean = new Float64Array(variances.length);
    const share = (folds.size - 1) / folds.size / repeats.length;
    let seen = 0;
    for (const [label, heldOut] of folds) {
      const fitted = withPlace(`Without fold ${JSON.stringify(label)}`, () => fitWithout(heldOut));
      for (const warning of fitted.warnings ?? [])
        if (!warnings.has(warning.code)) warnings.set(warning.code, warning);
      const { data: values } =
        components > 0 ? (fitted as LinearFitted).coefficients(components) : coefficients;
      if (values.length !== mean.length)
        throw new DataError(
          "The steps keep different variables in different folds, so coefficients do not compare.",
        );
      seen++;
      // Welford's update.
      for (let i = 0; i < values.length; i++) {
        const gap = values[i] - mean[i];
        mean[i] += gap / seen;
        variances[i] += share * gap * (values[i] - mean[i]);
      }
      onProgress?.({ stage: "folds", done: ++done, total });
      await checkpoint(signal);
    }
  }

  const degreesOfFreedom = repeats.reduce((least, folds) => Math.min(least, folds.size), total) - 1;
  const errors = variances.map(Math.sqrt);
  const t = twoSidedT(confidence, degreesOfFreedom);
  const [lower, upper] = [-t, t].map((factor) => ({
    ...coefficients,
    data: coefficients.data.map((value, i) => value + factor * errors[i]),
  }));
  const standardErrors = { ...coefficients, data: errors };
  const intervals = { coefficients, standardErrors, lower, upper };
  return { components, confidence, degreesOfFreedom, ...intervals, warnings: [...warnings.values()] };
}

const SPLIT_GROUP: Warning = {
  code: "REPLICATES",
  message:
    "The folds put rows of one group on both sides, so the intervals are too narrow. Give each group one label.",
};

function splitsGroup(folds: Map<Label, number[]>, { groups }: DataSet): boolean {
  if (!groups) return false;
  const own = [...folds.values()].flatMap((rows) => [...new Set(rows.map((row) => groups[row]))]);
  return new Set(own).size < own.length;
}

/** One list of labels for each repeat. */
function labellingsOf({ folds }: JackknifeOptions, data: DataSet): readonly ArrayLike<Label>[] {
  return typeof folds === "object" && "split" in folds ? folds.split(data) : [folds];
}

/** `fittedRows` is the number of training rows, if the fit kept it. */
function checkData(model: Model, fittedRows: number | undefined, data: DataSet): void {
  const rows = trainingRows(data);
  const expected = fittedRows ?? rows.length;
  if (rows.length !== expected || data.y.columns !== model.responses.length) {
    throw new DataError(
      `The jackknife needs the data that the model was fitted to, of ${expected} rows and ` +
        `${model.responses.length} responses; these have ${rows.length} and ${data.y.columns}.`,
    );
  }
  // Refuses another axis.
  model.transform(subset(data, [rows[0]]));
}

/** Each fold's rows of positive weight. A fold without any would repeat the whole fit, so it does not count. */
function groupRows(
  given: ArrayLike<Label>,
  data: DataSet,
  least: { readonly rows: number; readonly components: number },
): Map<Label, number[]> {
  const labels = labelList(given, "folds", { length: data.x.rows, of: "rows of x" });
  const folds = new Map<Label, number[]>();
  for (const row of trainingRows(data)) if (!folds.get(labels[row])?.push(row)) folds.set(labels[row], [row]);
  if (folds.size < 2) throw new DataError(`The jackknife needs 2 or more folds; received ${folds.size}.`);
  const rows = trainingRows(data).length;
  for (const heldOut of folds.values()) {
    if (rows - heldOut.length >= least.rows) continue;
    throw new SettingError(
      `Without the fold of row ${heldOut[0] + 1}, ${rows - heldOut.length} rows are left: too few for ` +
        `${least.components} components. Use more folds or fewer components.`,
    );
  }
  return folds;
}
