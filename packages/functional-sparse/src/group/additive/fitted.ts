import {
  type Backend,
  type Chart,
  DataError,
  type DescribeContext,
  type Description,
  type Fitted,
  type Matrix,
  type MatrixInput,
} from "@foldwise/core";
import { columnsOf } from "@foldwise/core/toolkit";
import { gram, multiply, rowOf, rowRange, toMatrix } from "@foldwise/linalg";
import { range, sideBySide, symmetricEigen } from "@foldwise/linalg/toolkit";
import { offsetsOf } from "../../design/blocks.js";
import { project } from "../../design/project.js";
import { MOST_DRAWN, pathCharts, selectionFacts } from "../../model/describe.js";
import { keptColumns, selectionFitted } from "../../model/fitted.js";
import { solutionAt } from "../../path/position.js";
import { keptNorms } from "../../solver/restrict.js";
import type { Described } from "../findings.js";
import { mapFeatures } from "./kernel-map.js";
import { type AdditiveModel, additiveState } from "./model.js";

export interface AdditivePath extends Fitted {
  readonly converged: boolean;
  selected(components?: number): string[];
  /** What each kept predictor adds to the mean response, N × M by name, for rows as `model.transform` gives them. */
  contributions(x: MatrixInput, components?: number): Record<string, Matrix>;
}

export function additiveFitted(
  model: AdditiveModel,
  options: { readonly backend: Backend; readonly components?: number },
): AdditivePath & Described & Required<Pick<Fitted, "predictPath">> {
  const { kernel, inputs, maps, xMean, linear } = model;
  const { backend, components: usual = linear.length } = options;
  const inner = selectionFitted(linear, options);
  const names = inputs.map(({ part }) => part.name);

  const pointsOf = (x: Matrix, j: number): Matrix =>
    project({ matrix: x, rows: range(0, x.rows) }, { mean: xMean }, [inputs[j]], backend);
  const featuresOf = (x: Matrix): Matrix =>
    sideBySide(
      maps.map((map, j) => mapFeatures(kernel, map, pointsOf(x, j), backend)),
      x.rows,
    );

  /** `coefficients` are those of all features. */
  function contribution(j: number, points: Matrix, coefficients: Matrix): Matrix {
    const { start, size } = linear.parts[j];
    const features = mapFeatures(kernel, maps[j], points, backend);
    for (let at = 0; at < features.data.length; at++) features.data[at] -= linear.xMean[start + (at % size)];
    return multiply(features, rowRange(coefficients, start, start + size), { backend });
  }

  function contributionChart(j: number, coefficients: Matrix, response: string): Chart {
    const { landmarks } = maps[j];
    const { part } = inputs[j];
    const direction = rowOf(symmetricEigen(gram(landmarks)).vectors, 0);
    const scores = multiply(landmarks, [direction], { transposeB: true }).data;
    const isScalar = part.kind === "scalar";
    const values = columnsOf(contribution(j, landmarks, coefficients), { start: 0, size: 1 }).data;
    return {
      title: `Contribution of ${part.name} to ${response}`,
      note: "At the training samples that serve as landmarks.",
      x: {
        label: isScalar ? part.name : `Score on the main direction of ${part.name}`,
        values: isScalar ? scores.map((score) => score + xMean[part.start]) : scores,
      },
      yLabel: "Contribution",
      series: [{ name: part.name, values, points: true }],
    };
  }

  function describe({ components, responses }: DescribeContext): Description {
    const solution = solutionAt(linear, components);
    const offsets = offsetsOf(linear.terms);
    const norms = keptNorms(solution, offsets);
    const kept = Array.from(solution.groups, (j, place) => ({ j, norm: norms[place] })).sort(
      (a, b) => b.norm - a.norm,
    );
    const coefficients = inner.coefficients(components);
    const rows = kept.map(({ j, norm }) => [names[j], norm]);
    return {
      facts: selectionFacts(
        kept.map(({ j }) => names[j]),
        model.predictors,
        solution.converged,
      ),
      charts: [
        ...kept.slice(0, MOST_DRAWN).map(({ j }) => contributionChart(j, coefficients, responses[0])),
        ...pathCharts(names, linear.solutions, offsets),
      ],
      tables:
        rows.length > 0 ? [{ title: "Predictors kept", headings: ["Predictor", "Kernel norm"], rows }] : [],
    };
  }

  return {
    components: inner.components,
    converged: inner.converged,
    selected: inner.selected,
    usedColumns: () => keptColumns(linear, (j) => inputs[j].part),
    predict: (x, components) => inner.predict(featuresOf(x), components),
    predictPath: (x, out) => inner.predictPath(featuresOf(x), out),
    contributions(given, components = usual) {
      const x = toMatrix(given, "x");
      if (x.columns !== xMean.length)
        throw new DataError(`x has ${x.columns} columns where the fit has ${xMean.length}.`);
      const bad = x.data.findIndex((value) => !Number.isFinite(value));
      if (bad >= 0)
        throw new DataError(
          `x, row ${Math.floor(bad / x.columns) + 1}: ${x.data[bad]} is not a finite number.`,
        );
      const coefficients = inner.coefficients(components);
      const { groups } = solutionAt(linear, components);
      return Object.fromEntries(
        Array.from(groups, (j) => [names[j], contribution(j, pointsOf(x, j), coefficients)]),
      );
    },
    describe,
    save: () => additiveState(model),
  };
}
