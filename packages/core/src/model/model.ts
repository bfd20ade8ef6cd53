import { DataError, type Matrix, zeros } from "@foldwise/linalg";
import type { Spectra } from "../contracts/data.js";
import type { Fitted } from "../contracts/estimator.js";
import type { Model } from "../contracts/model.js";
import { predictedClass } from "../data/classes.js";
import { toSpectra } from "../data/data-set.js";
import { matchLayout } from "../data/match-layout.js";
import { rowPlace } from "../data/places.js";
import { SettingError, show } from "../errors.js";
import { applyChain, labelsAfter, layoutOf, type PreparedStep, prepareRowWise } from "./chain.js";
import { pipeline } from "./pipeline.js";

type ModelParts<F extends Fitted> = Omit<
  Model<F>,
  "predict" | "classify" | "transform" | "withComponents" | "withInputSteps" | "withMetadata" | "describe"
>;

export function createModel<F extends Fitted>(
  parts: ModelParts<F>,
  chain: readonly PreparedStep[],
): Model<F> {
  function checkCount(components: number): number {
    if (Number.isInteger(components) && components >= 0 && components <= parts.maxComponents)
      return components;
    throw new SettingError(
      `components must be a whole number from 0 to ${parts.maxComponents}, as fitted; received ${show(components)}.`,
    );
  }
  const transform: Model["transform"] = (input) => {
    const spectra = toSpectra(input);
    matchLayout(parts, spectra);
    return applyChain(chain, { ...spectra, axis: parts.axis?.slice() ?? null });
  };
  const model: Model<F> = Object.freeze<Model<F>>({
    ...parts,
    transform,
    predict(input, options = {}) {
      if (
        typeof options !== "object" ||
        options === null ||
        Object.keys(options).some((name) => name !== "components")
      ) {
        throw new SettingError(`The options of predict must be { components }; received ${show(options)}.`);
      }
      const { components = parts.components } = options;
      checkCount(components);
      const spectra = transform(input);
      if (components === 0) return repeatRow(parts.responseMeans, spectra.x.rows);
      const predictions = parts.fitted.predict(spectra.x, components);
      return checkPredictions(parts.method.estimator.name, predictions, spectra, parts.responses.length);
    },
    withComponents: (components) => createModel({ ...parts, components: checkCount(components) }, chain),
    describe() {
      const { components, responses, fitted } = parts;
      if (components === 0) return null;
      const { variables } = chain.at(-1)?.output ?? parts;
      const { axis, variableNames: names } = labelsAfter(chain, parts);
      const labels = Array.from({ length: variables }, (_, k) => String(axis?.[k] ?? names?.[k] ?? k + 1));
      return fitted.describe?.({ components, responses, variables: labels }) ?? null;
    },
    withMetadata(entries) {
      const bad = Object.keys(entries).find((key) => typeof entries[key] !== "string");
      if (bad !== undefined)
        throw new SettingError(`metadata.${bad} must be text; received ${show(entries[bad])}.`);
      return createModel({ ...parts, metadata: Object.freeze({ ...parts.metadata, ...entries }) }, chain);
    },
    classify(input, options) {
      const { name, info } = parts.method.estimator;
      if (!info.classifies)
        throw new SettingError(`${name} predicts quantities, not classes; use predict().`);
      const { rows, columns, data } = model.predict(input, options);
      return Array.from(
        { length: rows },
        (_, row) => parts.responses[predictedClass(data, row * columns, columns)],
      );
    },
    withInputSteps(steps, { axis } = {}) {
      const input = axis ? toSpectra({ x: zeros(1, axis.length), axis }) : undefined;
      const layout = input ? { ...layoutOf(input), variableNames: null } : parts;
      const method = pipeline(steps, parts.method);
      const before = prepareRowWise(steps, layout);
      const output = before.at(-1)?.output ?? layout;
      matchLayout(parts, toSpectra({ x: zeros(1, output.variables), axis: output.axis }));
      const learned = [...steps.map(() => ({})), ...parts.learned];
      return createModel({ ...parts, ...layout, method, learned }, [...before, ...chain]);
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
