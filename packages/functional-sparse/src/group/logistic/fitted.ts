import type { Backend, Fitted, Matrix } from "@foldwise/core";
import type { Curve } from "@foldwise/functional";
import { zeros } from "@foldwise/linalg";
import { selectionFitted } from "../../model/fitted.js";
import type { LinearModel } from "../../model/linear-model.js";
import { sigmoid } from "../../model/sigmoid.js";
import type { Described } from "../findings.js";

/** It predicts the two classes' probabilities. Slopes are on the log odds of the second, `model.responses[1]`. */
export interface LogisticPath extends Fitted {
  readonly converged: boolean;
  selected(components?: number): string[];
  slope(components?: number): Curve;
  slopes(components?: number): Record<string, Curve>;
  /** The log odds are x·coefficients + intercept. */
  logOdds(components?: number): { coefficients: Float64Array; intercept: number };
}

/** `model` gives the log odds but for `intercepts`, one for each of its solutions. */
export function logisticFitted(
  model: LinearModel,
  intercepts: Float64Array,
  options: { readonly backend: Backend; readonly components?: number },
): LogisticPath & Described & Required<Pick<Fitted, "predictPath">> {
  const linear = selectionFitted(model, options);
  const interceptAt = (components: number): number => intercepts[Math.min(components, intercepts.length) - 1];

  function toProbabilities({ columns, data }: Matrix, first: number, out: Matrix): Matrix {
    for (let at = 0; at < data.length; at++) {
      const logOdds = data[at] + interceptAt(first + (at % columns));
      out.data[2 * at] = sigmoid(-logOdds);
      out.data[2 * at + 1] = sigmoid(logOdds);
    }
    return out;
  }

  return {
    components: linear.components,
    converged: linear.converged,
    selected: linear.selected,
    usedColumns: linear.usedColumns,
    slope: linear.slope,
    slopes: (components) => linear.slopes(components) as Record<string, Curve>,
    logOdds: (components = options.components ?? model.length) => ({
      coefficients: linear.coefficients(components).data,
      intercept: linear.intercept(components)[0] + interceptAt(components),
    }),
    predict: (x, components) => toProbabilities(linear.predict(x, components), components, zeros(x.rows, 2)),
    predictPath(x, out) {
      const path = zeros(x.rows, model.length);
      linear.predictPath(x, path);
      toProbabilities(path, 1, out);
    },
    describe: (context) =>
      linear.describe({ ...context, responses: [`the log odds of ${context.responses[1]}`] }),
    save: () => ({ ...linear.save(), intercepts }),
  };
}
