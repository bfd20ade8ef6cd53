// From coefficients on features to functions on the user's axes.
import { type Matrix, type Part, SettingError } from "@foldwise/core";
import { columnsOf } from "@foldwise/core/toolkit";
import { basisCurve, basisSurface, type Curve, type Surface } from "@foldwise/functional";
import { multiply, rowOf } from "@foldwise/linalg";
import { type Block, offsetsOf, sizeOf } from "./blocks.js";
import type { LinearModel } from "./linear-model.js";
import { keptGroups, type Solution } from "./solution.js";

export function solutionAt(path: Pick<LinearModel, "solutions" | "length">, components: number): Solution {
  if (Number.isInteger(components) && components >= 1 && components <= path.length)
    return path.solutions[Math.min(components, path.solutions.length) - 1];
  throw new SettingError(
    `components must be a whole number from 1 to ${path.length}; received ${components}.`,
  );
}

/** What one kept predictor does to one response. */
export interface Effect {
  readonly term: Block;
  readonly response: Block;
  /** A row for each basis function or column of the predictor, and a column for each of the response. */
  readonly values: Matrix;
}

export function effectsOn(model: LinearModel, components: number, index: number): Effect[] {
  const response = model.responses[index];
  if (!response)
    throw new SettingError(
      `response must be a whole number from 0 to ${model.responses.length - 1}; received ${index}.`,
    );
  const columns = { start: offsetsOf(model.responses)[index], size: sizeOf(response) };
  return Array.from(keptGroups(solutionAt(model, components), offsetsOf(model.terms)), ([group, all]) => {
    const term = model.terms[group];
    let values = columnsOf(all, columns);
    values = { ...values, data: values.data.map((value) => (value * term.scale) / response.scale) };
    if (term.frame) values = multiply(term.frame.functions, values, { transposeA: true });
    if (response.frame) values = multiply(values, response.frame.functions);
    return { term, response, values };
  });
}

/** A scalar's name, or `name=level` for each level of a factor. */
export function columnLabels(part: Part): readonly string[] {
  return part.kind === "factor" ? part.levels.map((level) => `${part.name}=${level}`) : [part.name];
}

/** β(s) or β(s, t) of each kept curve. */
export function slopesOf(effects: readonly Effect[]): Record<string, Curve | Surface> {
  return Object.fromEntries(
    effects.flatMap(({ term: { part, frame }, response, values }): [string, Curve | Surface][] => {
      if (!frame) return [];
      if (!response.frame) return [[part.name, basisCurve(frame.basis, values.data)]];
      return [[part.name, basisSurface(frame.basis, response.frame.basis, values)]];
    }),
  );
}

/** β(t) of each kept scalar and level, on a response curve. */
export function effectCurvesOf(effects: readonly Effect[]): Record<string, Curve> {
  return Object.fromEntries(
    effects.flatMap(({ term, response: { frame }, values }) =>
      frame && !term.frame
        ? columnLabels(term.part).map((name, k) => [name, basisCurve(frame.basis, rowOf(values, k))])
        : [],
    ),
  );
}
