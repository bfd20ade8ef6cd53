// From coefficients on features to functions on the user's axes.
import { type Matrix, type Part, SettingError } from "@foldwise/core";
import { columnsOf } from "@foldwise/core/toolkit";
import { basisCurve, basisSurface, type Curve, type Surface } from "@foldwise/functional";
import { multiply, rowOf } from "@foldwise/linalg";
import { type Block, offsetsOf, sizeOf } from "../design/blocks.js";
import { solutionAt } from "../path/position.js";
import { keptGroups } from "../path/solution.js";
import type { LinearModel } from "./linear-model.js";

/** What one kept predictor does to one response. */
export interface Effect {
  readonly term: Block;
  readonly response: Block;
  /** A row for each basis function or column of the predictor, and a column for each of the response. */
  readonly values: Matrix;
}

/** The index of a part, given as such or by its name. */
export function indexOfPart(parts: readonly Part[], what: string, given: number | string): number {
  const names = parts.map(({ name }) => name);
  const index = typeof given === "string" ? names.indexOf(given) : given;
  if (Number.isInteger(index) && index >= 0 && index < parts.length) return index;
  const curves = parts.filter(({ kind }) => kind === "curve").map(({ name }) => name);
  const named = curves.length > 0 ? `, or one of ${curves.join(", ")}` : "";
  throw new SettingError(
    `${what} must be a whole number from 0 to ${parts.length - 1}${named}; received ${given}.`,
  );
}

export function effectsOn(model: LinearModel, components: number, which: number | string): Effect[] {
  const index = indexOfPart(
    model.responses.map(({ part }) => part),
    "response",
    which,
  );
  const response = model.responses[index];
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
