import { DataError, defaultBackend, type Matrix, zeros } from "@foldwise/linalg";
import type { Spectra, SpectraInput } from "../contracts/data.js";
import type { Fitted } from "../contracts/estimator.js";
import type { AlignOptions, Method, Model, PredictOptions } from "../contracts/model.js";
import type { Preprocessor } from "../contracts/preprocessor.js";
import { alignOffAxis, followPlan } from "../data/align.js";
import { predictedClass } from "../data/classes.js";
import { planColumns } from "../data/column-plan.js";
import { toSpectra } from "../data/data-set.js";
import { matchLayout, namedLayoutOf } from "../data/match-layout.js";
import { forNewSpectra } from "../data/new-spectra.js";
import { singleAxis } from "../data/parts.js";
import { rowPlace } from "../data/places.js";
import { diagnose } from "../diagnostics/diagnose.js";
import { coefficientsOf, responseIndex } from "../diagnostics/variables.js";
import { SettingError, show, withPlace } from "../errors.js";
import { applyChain, labelsAfter, layoutOf, type PreparedStep, prepareChain, prepareStep } from "./chain.js";
import { checkSteps } from "./check-steps.js";
import { mergeDescriptions } from "./descriptions.js";
import { readState } from "./state-reader.js";

type Verbs = "predict" | "predictInterval" | "classify" | "transform" | "describe";
type Diagnostics = "offers" | "diagnose" | "coefficients" | "importance";
type Contents<F extends Fitted> = Omit<Model<F>, Verbs | Diagnostics | `with${string}`>;
type Rows = Parameters<Model["transform"]>[0];
type Received = { readonly spectra: Spectra; readonly fitted: Fitted };

/** A method makes models and `withInputSteps` makes a method, so the maker of methods is handed in. */
export function createModel<F extends Fitted>(
  contents: Contents<F>,
  chain: readonly PreparedStep[],
  createMethod: (steps: readonly Preprocessor[], estimator: Method<F>["estimator"]) => Method<F>,
): Model<F> {
  const { method, responses } = contents;
  const { name } = method.estimator;
  const { variables } = chain.at(-1)?.output ?? contents;

  function checkCount(components: number): number {
    if (Number.isInteger(components) && components >= 0 && components <= contents.maxComponents)
      return components;
    throw new SettingError(
      `components must be a whole number from 0 to ${contents.maxComponents}, as fitted; received ${show(components)}.`,
    );
  }

  function countIn(options: PredictOptions, verb: string, known: readonly string[]): number {
    if (
      typeof options !== "object" ||
      options === null ||
      Object.keys(options).some((key) => !known.includes(key))
    )
      throw new SettingError(
        `The options of ${verb} must be { ${known.join(", ")} }; received ${show(options)}.`,
      );
    const { components = contents.components } = options;
    return checkCount(components);
  }

  /** The rows as the estimator sees them, and the fit that takes them. */
  function receive(input: Rows, options: AlignOptions, accepts: Method["accepts"]): Received {
    const { interpolate = false } = options;
    if (typeof interpolate !== "boolean")
      throw new SettingError(`interpolate must be true or false; received ${show(interpolate)}.`);
    const given = toSpectra(input, forNewSpectra(contents, accepts, options));
    const plan = planColumns(contents, namedLayoutOf(given), accepts, options);
    const fitted: Fitted = contents.fitted;
    if (plan) {
      const aligned = followPlan(plan, given, accepts);
      return { spectra: applyChain(plan.resampled ? chain.slice(1) : chain, aligned), fitted };
    }
    const own = contents.parts ? alignOffAxis(contents.parts, given, accepts) : given;
    if (chain.length === 0) {
      if (!fitted.onAxis) throw new SettingError(`${name} accepts any axis, so its fit must have onAxis().`);
      return { spectra: own, fitted: fitted.onAxis(singleAxis(own, own.x.columns)) };
    }
    const first = prepareStep(method.steps[0], layoutOf(own), readState(contents.learned[0], "learned"));
    withPlace(first.name, () =>
      matchLayout(
        { ...chain[0].output, variableNames: null },
        { x: zeros(0, first.output.variables), axis: first.output.axis, variableNames: null },
      ),
    );
    return { spectra: applyChain([first, ...chain.slice(1)], own), fitted };
  }

  /** A method that takes new positions refuses those beyond its domain. If its own points are there too, they serve. */
  function withRows<T>(input: Rows, options: AlignOptions, use: (received: Received) => T): T {
    try {
      return use(receive(input, options, method.accepts));
    } catch (error) {
      if (!(error instanceof DataError && method.accepts.anyAxis)) throw error;
      try {
        return use(receive(input, options, { ...method.accepts, anyAxis: false }));
      } catch {
        throw error;
      }
    }
  }

  /** A fit with a count of its own gives its results at that count, so it is made anew, as loading would make it. */
  function fittedAt(components: number): F {
    const { fitted, maxComponents, responseParts } = contents;
    if (components === 0 || (fitted.components ?? components) === components) return fitted;
    const size = { variables, responses: responses.length, components, maxComponents };
    const context = { ...size, ...labelsAfter(chain, contents), responseParts, backend: defaultBackend() };
    return method.estimator.restore(readState(fitted.save(components), "fitted"), context);
  }

  const model: Model<F> = Object.freeze<Model<F>>({
    ...contents,
    transform: (input, options) => withRows(input, options ?? {}, ({ spectra }) => spectra),
    predict(input, options = {}) {
      const components = countIn(options, "predict", ["components", "interpolate"]);
      return withRows(input, options, ({ spectra, fitted }) => {
        if (components === 0) return repeatRow(contents.responseMeans, spectra.x.rows);
        return checkPredictions(name, fitted.predict(spectra.x, components), spectra, responses.length);
      });
    },
    predictInterval(input, options = {}) {
      const components = countIn(options, "predictInterval", ["components", "confidence", "interpolate"]);
      const { confidence = 0.95 } = options;
      if (!(typeof confidence === "number" && confidence > 0 && confidence < 1))
        throw new SettingError(`confidence must lie between 0 and 1; received ${show(confidence)}.`);
      return withRows(input, options, ({ spectra, fitted }) => {
        if (!fitted.predictInterval || components === 0)
          throw new SettingError(`${components === 0 ? "The mean-only model" : name} gives no intervals.`);
        const { lower, upper } = fitted.predictInterval(spectra.x, components, confidence);
        for (const bound of [lower, upper]) checkPredictions(name, bound, spectra, responses.length);
        return { lower, upper };
      });
    },
    offers() {
      const coefficients = coefficientsOf(contents, variables, contents.components) !== null;
      return {
        distances: contents.space.kind !== "none",
        coefficients,
        importance: typeof contents.fitted.variableImportance === "function",
        jackknife: coefficients && contents.fitted.suitsJackknife === true,
      };
    },
    diagnose(input, options = {}) {
      const components = countIn(options, "diagnose", [
        "components",
        "confidence",
        "training",
        "interpolate",
      ]);
      // A fit may predict from other positions, but its space has the model's own.
      const preprocess = (): Spectra =>
        chain.length > 0
          ? model.transform(input, options)
          : receive(input, options, { ...method.accepts, anyAxis: false }).spectra;
      return diagnose(contents, preprocess, { ...options, components });
    },
    coefficients(options = {}) {
      const slopes = coefficientsOf(contents, variables, countIn(options, "coefficients", ["components"]));
      if (!slopes) throw new SettingError(`${name} has no coefficient for each variable.`);
      return slopes;
    },
    importance(options = {}) {
      const components = countIn(options, "importance", ["components", "response"]);
      const { fitted } = contents;
      if (!fitted.variableImportance) throw new SettingError(`${name} gives no variable importance.`);
      const { response } = options;
      return fitted.variableImportance(
        components,
        response === undefined ? undefined : responseIndex(responses, response),
      );
    },
    withComponents: (components) =>
      createModel(
        { ...contents, components: checkCount(components), fitted: fittedAt(components) },
        chain,
        createMethod,
      ),
    describe() {
      const { components, fitted } = contents;
      if (components === 0) return null;
      const { axis, variableNames: names } = labelsAfter(chain, contents);
      const labels = Array.from({ length: variables }, (_, k) => String(axis?.[k] ?? names?.[k] ?? k + 1));
      return mergeDescriptions([
        ["", fitted.describe?.({ components, responses, variables: labels })],
        ...chain.map((step) => [step.name, step.transform.describe?.()] as const),
      ]);
    },
    withMetadata(entries) {
      const bad = Object.keys(entries).find((key) => typeof entries[key] !== "string");
      if (bad !== undefined)
        throw new SettingError(`metadata.${bad} must be text; received ${show(entries[bad])}.`);
      return createModel(
        { ...contents, metadata: Object.freeze({ ...contents.metadata, ...entries }) },
        chain,
        createMethod,
      );
    },
    classify(input, options) {
      if (!method.accepts.classifies)
        throw new SettingError(`${name} predicts quantities, not classes; use predict().`);
      const { rows, columns, data } = model.predict(input, options);
      return Array.from(
        { length: rows },
        (_, row) => responses[predictedClass(data, row * columns, columns)],
      );
    },
    withInputSteps(steps, { axis }: Pick<SpectraInput, "axis"> = {}) {
      const input = axis ? toSpectra({ x: zeros(1, axis.length), axis }) : undefined;
      const layout = input ? { ...layoutOf(input), variableNames: null, parts: null } : contents;
      const longer = createMethod([...checkSteps(steps), ...method.steps], method.estimator);
      const before = prepareChain(steps, layout);
      const { variables, ...labels } = before.at(-1)?.output ?? layout;
      matchLayout(contents, toSpectra({ x: zeros(1, variables), axis: labels.axis, parts: labels.parts }));
      const learned = [...steps.map(() => ({})), ...contents.learned];
      return createModel(
        { ...contents, ...layout, method: longer, learned },
        [...before, ...chain],
        createMethod,
      );
    },
  });
  return model;
}

function repeatRow(row: Float64Array, rows: number): Matrix {
  const matrix = zeros(rows, row.length);
  for (let i = 0; i < rows; i++) matrix.data.set(row, i * row.length);
  return matrix;
}

function checkPredictions(name: string, predictions: Matrix, spectra: Spectra, responses: number): Matrix {
  const { rows } = spectra.x;
  if (
    predictions?.rows !== rows ||
    predictions.columns !== responses ||
    predictions.data?.length !== rows * responses
  ) {
    throw new DataError(`${name}: predict() must return a flat matrix of ${rows} × ${responses}.`);
  }
  const bad = predictions.data.findIndex((value) => !Number.isFinite(value));
  if (bad < 0) return predictions;
  throw new DataError(
    `${name}, ${rowPlace(spectra, Math.floor(bad / responses))}: predicted ${predictions.data[bad]}.`,
  );
}
