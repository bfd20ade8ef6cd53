import {
  type Chart,
  DataError,
  type FitContext,
  type Fitted,
  type RestoreContext,
  type StateReader,
} from "@foldwise/core";
import { checkWithin, type LinearPath, linearFitted, readLinearPath } from "@foldwise/core/toolkit";
import { type Matrix, multiply, rowOf, rowRange, transpose, zeros } from "@foldwise/linalg";
import { addScaled, createScratch } from "@foldwise/linalg/toolkit";
import { describeChoice, readChoice, saveChoice } from "../penalty-choice.js";
import { linearPathOf } from "../solution.js";
import type { Solved } from "../solve-penalized.js";
import { createExpansion, type Expansion, expand } from "./expansion.js";
import type { AdditivePlsSettings } from "./settings.js";

/** Listed among the facts: a response curve has one at every point. */
const MOST_BASELINES = 8;

/** A prediction is `baseline` plus the sum of each preprocessed variable's curve at its value. */
export interface AdditivePlsFitted extends Fitted {
  /** As given, or as tuned. */
  readonly penalty: number;
  /** One for each of the M responses: its training mean, if it is centred. */
  readonly baseline: Float64Array;
  /** The curve of a variable, counted from 0: points × M. It is level beyond the range of the knots. */
  curve(variable: number, points: ArrayLike<number>, components: number): Matrix;
}

interface Parts extends Pick<Solved, "choice">, Pick<Fitted, "components" | "warnings"> {
  /** In terms of the splines. */
  readonly path: LinearPath;
  readonly expansion: Expansion;
}

const PANEL_VALUES = 2 ** 18;
const CHART_POINTS = 101;
const MOST_CHARTS = 20;
const panels = createScratch();

export function fittedFrom(
  solved: Solved,
  expansion: Expansion,
  settings: AdditivePlsSettings,
  context: FitContext,
): AdditivePlsFitted {
  const path = linearPathOf(solved.solution, solved.solution.rotations, context.maxComponents);
  return createFitted({ ...solved, path, expansion }, settings, context);
}

export function restoreFitted(
  settings: AdditivePlsSettings,
  saved: StateReader,
  context: RestoreContext,
): AdditivePlsFitted {
  const [low, high] = ["low", "high"].map((field) => saved.vector(field, context.variables));
  const bad = high.findIndex((value, k) => value < low[k]);
  if (bad >= 0) saved.fail(`high[${bad}]`, `expected ${low[bad]} or more, found ${high[bad]}.`);
  const path = readLinearPath(saved, { ...context, variables: context.variables * settings.basisSize });
  const expansion = createExpansion({ low, high }, settings);
  return createFitted({ choice: readChoice(saved, settings), path, expansion }, settings, context);
}

function createFitted(
  parts: Parts,
  settings: AdditivePlsSettings,
  { backend }: FitContext,
): AdditivePlsFitted {
  const { choice, path, expansion } = parts;
  const { low, high, splines } = expansion;
  const linear = linearFitted(path, backend);

  /** A few rows at a time, since Z is many times the size of X. */
  function byPanels(x: Matrix, out: Matrix, predict: (z: Matrix, out: Matrix) => void): Matrix {
    const height = Math.ceil(PANEL_VALUES / path.xOffset.length);
    for (let start = 0; start < x.rows; start += height) {
      const end = Math.min(start + height, x.rows);
      predict(expand(rowRange(x, start, end), expansion, panels), rowRange(out, start, end));
    }
    return out;
  }

  function curveOf(variable: number, points: ArrayLike<number>, coefficients: Matrix): Matrix {
    const centred = zeros(points.length, splines);
    for (let i = 0; i < points.length; i++) {
      if (!Number.isFinite(points[i]))
        throw new DataError(`point ${i + 1} is ${points[i]}; it must be a finite number.`);
      expansion.write(variable, points[i], centred.data, i * splines);
      addScaled(centred.data, i * splines, -1, path.xOffset, variable * splines, splines);
    }
    return multiply(centred, rowRange(coefficients, variable * splines, (variable + 1) * splines), {
      backend,
    });
  }

  /** Of the variables whose curves span most, for each response in its turn. */
  function curveCharts(
    components: number,
    variables: readonly string[],
    responses: readonly string[],
  ): Chart[] {
    const coefficients = linear.coefficients(components);
    const curves = variables.map((name, k) => {
      const points = new Float64Array(CHART_POINTS).map(
        (_, i) => low[k] + ((high[k] - low[k]) * i) / (CHART_POINTS - 1),
      );
      return { name, points, values: transpose(curveOf(k, points, coefficients)) };
    });
    const shown = Math.ceil(MOST_CHARTS / responses.length);
    const omitted =
      shown < curves.length ? ` These are the ${shown} of ${curves.length} that span most.` : "";
    const note = `A prediction is the baseline plus every variable's curve.${omitted}`;
    return responses.flatMap((response, m) =>
      curves
        .map(({ name, points, values }) => ({ name, points, values: rowOf(values, m) }))
        .map((curve) => ({ ...curve, span: Math.max(...curve.values) - Math.min(...curve.values) }))
        .sort((a, b) => b.span - a.span)
        .slice(0, shown)
        .map(({ name, points, values }, rank) => ({
          title: `Effect of variable ${name} on ${response}`,
          ...(rank === 0 && { note }),
          x: { label: `Variable ${name}`, values: points },
          yLabel: "Effect",
          series: [{ name: response, values }],
        })),
    );
  }

  return Object.freeze<AdditivePlsFitted>({
    components: parts.components,
    warnings: parts.warnings,
    penalty: choice.penalty,
    baseline: path.yOffset.slice(),
    predict: (x, components) =>
      byPanels(x, zeros(x.rows, path.yOffset.length), (z, out) =>
        out.data.set(linear.predict(z, components).data),
      ),
    predictPath: (x, out) => void byPanels(x, out, linear.predictPath),
    curve(variable, points, components) {
      checkWithin("variable", variable, 0, low.length - 1);
      if (!Number.isInteger(points?.length))
        throw new DataError(`points must be a list; received ${points}.`);
      return curveOf(variable, points, linear.coefficients(components));
    },
    describe({ components, variables, responses }) {
      const { facts, charts } = describeChoice(choice, settings.order);
      return {
        facts: [
          ...facts,
          ...responses
            .slice(0, MOST_BASELINES)
            .map((name, m) => ({ label: `Baseline: ${name}`, value: path.yOffset[m] })),
          { label: "Splines for each variable", value: `${splines} of degree ${settings.degree}` },
        ],
        charts: [...charts, ...curveCharts(components, variables, responses)],
      };
    },
    save: () => ({ ...saveChoice(choice), low, high, ...linear.save() }),
  });
}
