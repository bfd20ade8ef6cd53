// Slopes on B-splines, whose local support turns zero coefficients into zero intervals.
import { type CurvePart, DataError, type Labels, type Matrix, type Part, SettingError } from "@foldwise/core";
import { type BSplineBasis, bsplineBasis } from "@foldwise/functional";
import { domainOf } from "@foldwise/functional/toolkit";
import { identity } from "@foldwise/linalg/toolkit";
import { type Block, curveBlock, type Frame, plainBlock, responsePartsOf } from "../design/blocks.js";
import type { LinearModel } from "../model/linear-model.js";
import { effectsOn } from "../model/slopes.js";

/** A stretch of a curve's axis on which its slope is not zero. */
export interface Region {
  readonly from: number;
  readonly to: number;
}

const times = (matrix: Matrix, factor: number): Matrix => ({
  ...matrix,
  data: matrix.data.map((value) => value * factor),
});

/** The features are ∫x·Bₖ for clamped B-splines, with the axis mapped to [0, 1]. */
export function splineBlock(part: CurvePart, size: number, degree: number): Block {
  const domain = domainOf(part.axis);
  return curveBlock(
    part,
    bsplineBasis({ domain, size, degree, ends: "repeated" }),
    times(identity(size), 1 / (domain[1] - domain[0])),
  );
}

/** ∫BBᵀ, or ∫B″B″ᵀ, on [0, 1]. */
export function unitGram(basis: Pick<BSplineBasis, "domain" | "gram">, derivative: 0 | 2): Matrix {
  return times(basis.gram({ derivative }), (basis.domain[1] - basis.domain[0]) ** (2 * derivative - 1));
}

export function scalarResponse(
  { responseParts }: Labels,
  columns: number,
): { parts: readonly Part[]; blocks: Block[] } {
  if (columns !== 1 || responseParts)
    throw new DataError(
      `one scalar response is needed; y ${responseParts ? "is a curve" : `has ${columns} columns`}.`,
    );
  const parts = responsePartsOf(null, 1);
  return { parts, blocks: parts.map(plainBlock) };
}

/** The union of the supports of the B-splines whose coefficients are not zero, rising. The only curve needs no name. */
export function regionsOf(model: LinearModel, components: number, curve?: string): Region[] {
  const names = model.parts.filter(({ kind }) => kind === "curve").map(({ name }) => name);
  const name = curve ?? (names.length === 1 ? names[0] : undefined);
  if (name === undefined || !names.includes(name))
    throw new SettingError(
      `curve must name one of the predictor curves (${names.join(", ")}); received ${curve ?? "none"}.`,
    );
  const kept = effectsOn(model, components, 0).find(({ term }) => term.part.name === name);
  if (!kept) return [];
  const { knots, degree, domain } = (kept.term.frame as Frame).basis as BSplineBasis;
  const regions: Region[] = [];
  for (const [k, value] of kept.values.data.entries()) {
    if (value === 0) continue;
    const [from, to] = [Math.max(knots[k], domain[0]), Math.min(knots[k + degree + 1], domain[1])];
    const joined = regions.length > 0 && from <= regions[regions.length - 1].to ? regions.pop() : undefined;
    regions.push({ from: joined?.from ?? from, to });
  }
  return regions;
}
