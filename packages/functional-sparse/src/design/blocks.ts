// How a predictor or response becomes a few features, and how coefficients on those become functions again.
import { type CurvePart, DataError, type Matrix, type Part } from "@foldwise/core";
import { withPlace } from "@foldwise/core/toolkit";
import { type Basis, quadratureWeights } from "@foldwise/functional";
import { designOf, expandRows } from "@foldwise/functional/toolkit";
import { identity, scaleColumns } from "@foldwise/linalg/toolkit";

/** m functions, one a row of coefficients on `basis`. */
export interface Frame {
  readonly basis: Basis;
  readonly functions: Matrix;
}

/**
 * One group of features: scale·loadings·(the part's columns − their mean).
 * Coefficients θ on a predictor's features are the slope scale·Σθₖ·functionₖ; a response's features u stand for the
 * curve Σuₖ·functionₖ/scale. A scalar or factor has no frame and no loadings: its columns are its features.
 */
export interface Block {
  readonly part: Part;
  readonly frame: Frame | null;
  /** m × the part's columns. */
  readonly loadings: Matrix | null;
  readonly scale: number;
  /** For functions whose second derivatives are orthogonal: ∫f″² of each, with the axis mapped to [0, 1]. */
  readonly curvature?: Float64Array;
}

export const sizeOf = ({ part, loadings }: Block): number => loadings?.rows ?? part.size;

/** Block j has the features from entry j up to entry j + 1. */
export function offsetsOf(blocks: readonly Block[]): Int32Array {
  const offsets = new Int32Array(blocks.length + 1);
  for (const [j, block] of blocks.entries()) offsets[j + 1] = offsets[j] + sizeOf(block);
  return offsets;
}

export const plainBlock = (part: Part): Block => ({ part, frame: null, loadings: null, scale: 1 });

/** m × points. */
export function frameValues({ basis, functions }: Frame, points: ArrayLike<number>): Matrix {
  return expandRows(designOf(basis, points), functions);
}

/** Multiplies column k by factors[k], in place. */
export function scaleInPlace(matrix: Matrix, factors: ArrayLike<number>): Matrix {
  return scaleColumns(matrix, factors, matrix);
}

/** The features are ∫x·functionₖ on the curve's own axis, by the trapezoid rule. Default: the basis functions. */
export function curveBlock(part: CurvePart, basis: Basis, functions = identity(basis.size)): Block {
  const frame = { basis, functions };
  const loadings = scaleInPlace(frameValues(frame, part.axis), quadratureWeights(part.axis));
  return { part, frame, loadings, scale: 1 };
}

/** Calls `make` once for each distinct axis, however many curves share it. */
export function perAxis<T>(make: (part: CurvePart) => T): (part: CurvePart) => T {
  const known = new Map<string, { axis: Float64Array; made: T }>();
  return (part) => {
    const { axis, name } = part;
    if (axis.length < 2) throw new DataError(`The curve "${name}" has 1 point; give it as a scalar.`);
    const key = `${axis.length} ${axis[0]} ${axis[1]} ${axis.at(-1)}`;
    const entry = known.get(key);
    if (entry?.axis.every((at, k) => at === axis[k])) return entry.made;
    const made = withPlace(`curve "${name}"`, () => make(part));
    known.set(key, { axis, made });
    return made;
  };
}

/** Curves go through `make`, which may look at the axis alone; scalars and factors stay as they are. */
export function blocksOf(parts: readonly Part[], make: (part: CurvePart) => Block): Block[] {
  const shared = perAxis(make);
  return parts.map((part) => (part.kind === "curve" ? { ...shared(part), part } : plainBlock(part)));
}

/** Response curves, or else one scalar for each column. */
export function responsePartsOf(curves: readonly CurvePart[] | null, columns: number): readonly Part[] {
  return (
    curves ??
    Array.from({ length: columns }, (_, start) => ({ kind: "scalar", name: `y${start + 1}`, start, size: 1 }))
  );
}
