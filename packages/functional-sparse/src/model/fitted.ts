// What a user holds after a linear fit that selects predictors.
import {
  type Backend,
  DataError,
  type Description,
  type LinearFitted,
  type Matrix,
  type State,
} from "@foldwise/core";
import { type Curve, gridCurve, type Surface } from "@foldwise/functional";
import { multiply, rowOf, zeros } from "@foldwise/linalg";
import { addScaled, createScratch, identity, range } from "@foldwise/linalg/toolkit";
import { frameValues, offsetsOf, scaleInPlace, sizeOf } from "../design/blocks.js";
import { project } from "../design/project.js";
import { solutionAt } from "../path/position.js";
import { keptGroups, toDense } from "../path/solution.js";
import { describeModel } from "./describe.js";
import { type LinearModel, linearModelState } from "./linear-model.js";
import { effectCurvesOf, effectsOn, slopesOf } from "./slopes.js";

/** `components` is a position on the path, by default the tuned one. `response` is an index from 0, or a curve's name. */
export interface SelectionFitted extends LinearFitted {
  /** At every position of the path. */
  readonly converged: boolean;
  coefficients(components?: number): Matrix;
  intercept(components?: number): Float64Array;
  /** The names of the predictors kept. */
  selected(components?: number): string[];
  /** β(t), where there is one predictor curve and one scalar response. */
  slope(components?: number): Curve;
  /** For each kept curve, by name: β(s) on a scalar response, or β(s, t) on a response curve. */
  slopes(components?: number, response?: number | string): Record<string, Curve | Surface>;
  /** For each kept scalar and each `factor=level`, by name: β(t) on a response curve. */
  effects(components?: number, response?: number | string): Record<string, Curve>;
}

export interface FittedOptions {
  readonly backend: Backend;
  /** The default position. Default: the last. */
  readonly components?: number;
  /** To stand before the model's own. */
  readonly facts?: Description["facts"];
}

/** K × M: what each response feature adds to the columns of Y. */
function expansionOf({ responses, yMean }: LinearModel): Matrix {
  const offsets = offsetsOf(responses);
  const expansion = zeros(offsets[responses.length], yMean.length);
  for (const [r, { part, frame, scale }] of responses.entries()) {
    const values = frame && part.kind === "curve" ? frameValues(frame, part.axis) : identity(1);
    for (let k = 0; k < values.rows; k++)
      addScaled(rowOf(expansion, offsets[r] + k), part.start, 1 / scale, rowOf(values, k), 0, part.size);
  }
  return expansion;
}

/** The columns of the predictors that are kept anywhere on the path. */
export function keptColumns(
  { solutions }: LinearModel,
  placeOf: (group: number) => { readonly start: number; readonly size: number },
): number[] {
  const kept = new Set(solutions.flatMap(({ groups }) => Array.from(groups)));
  return Array.from(kept, placeOf).flatMap(({ start, size }) => Array.from(range(start, start + size)));
}

const [denseRoom, scoreRoom, outRoom] = [createScratch(), createScratch(), createScratch()];

/** Spread it into a fit of your own; `save` then becomes `{ ...fitted.save(), more }`. */
export function selectionFitted(
  model: LinearModel,
  { backend, components: tuned, facts = [] }: FittedOptions,
): SelectionFitted & Required<Pick<LinearFitted, "predictPath" | "describe">> & { save(): State } {
  const { parts, terms, xMean, yMean } = model;
  const usual = tuned ?? model.length;
  const offsets = offsetsOf(terms);
  const expansion = expansionOf(model);
  const scales = terms.flatMap((term) => Array<number>(sizeOf(term)).fill(term.scale));

  /** Writes the predictions of the listed positions side by side. */
  function predictInto(x: Matrix, positions: ArrayLike<number>, out: Matrix): Matrix {
    const view = { matrix: x, rows: range(0, x.rows) };
    const features = scaleInPlace(project(view, { mean: xMean }, terms, backend), scales);
    const dense = denseRoom(features.columns, expansion.rows);
    const [scores, values] = [scoreRoom(x.rows, expansion.rows), outRoom(x.rows, yMean.length)];
    for (let a = 0; a < positions.length; a++) {
      const solution = solutionAt(model, positions[a]);
      if (a === 0 || solution !== solutionAt(model, positions[a - 1])) {
        backend.gemm(features, toDense(solution, offsets, dense), scores);
        backend.gemm(scores, expansion, values);
      }
      for (let i = 0, from = 0; i < x.rows; i++) {
        const to = i * out.columns + a * yMean.length;
        for (let m = 0; m < yMean.length; m++) out.data[to + m] = yMean[m] + values.data[from++];
      }
    }
    return out;
  }

  function coefficients(components = usual): Matrix {
    const result = zeros(xMean.length, yMean.length);
    for (const [group, values] of keptGroups(solutionAt(model, components), offsets)) {
      const { part, loadings, scale } = terms[group];
      const onColumns = loadings ? multiply(loadings, values, { transposeA: true, backend }) : values;
      const { data } = multiply(onColumns, expansion, { backend });
      addScaled(result.data, part.start * yMean.length, scale, data, 0, data.length);
    }
    return result;
  }

  function slope(components = usual): Curve {
    const curves = parts.filter((part) => part.kind === "curve");
    if (curves.length !== 1 || yMean.length !== 1) {
      throw new DataError(
        `slope() needs one predictor curve and one scalar response; there are ${curves.length} curves and ${yMean.length} response columns. Use slopes() or effects().`,
      );
    }
    const [kept] = Object.values(slopesOf(effectsOn(model, components, 0)));
    return (kept as Curve) ?? gridCurve(curves[0].axis, new Float64Array(curves[0].size));
  }

  return {
    components: usual,
    converged: model.solutions.every(({ converged }) => converged),
    predict: (x, components) => predictInto(x, [components], zeros(x.rows, yMean.length)),
    predictPath: (x, out) => void predictInto(x, range(1, model.length + 1), out),
    coefficients,
    intercept(components = usual) {
      const atMean = multiply([xMean], coefficients(components), { backend }).data;
      return yMean.map((mean, m) => mean - atMean[m]);
    },
    selected: (components = usual) =>
      Array.from(solutionAt(model, components).groups, (group) => terms[group].part.name),
    usedColumns: () => keptColumns(model, (group) => terms[group].part),
    slope,
    slopes: (components = usual, response = 0) => slopesOf(effectsOn(model, components, response)),
    effects: (components = usual, response = 0) => effectCurvesOf(effectsOn(model, components, response)),
    describe: (context) => describeModel(model, context, facts),
    save: () => linearModelState(model),
  };
}

export type PathFitted = ReturnType<typeof selectionFitted>;
