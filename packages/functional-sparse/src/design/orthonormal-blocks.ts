// Bases in which a function's L² norm is the plain norm of its coefficients. A group penalty needs that.
import type { CurvePart, Part, SettingSpec } from "@foldwise/core";
import { type Basis, bsplineBasis, fourierBasis, quadratureWeights } from "@foldwise/functional";
import { demmlerReinsch, designGram, designOf, domainOf } from "@foldwise/functional/toolkit";
import { type Matrix, rowOf, rowRange } from "@foldwise/linalg";
import { addScaled, symmetricEigen } from "@foldwise/linalg/toolkit";
import { type Block, blocksOf, curveBlock, offsetsOf } from "./blocks.js";

export interface BasisSettings {
  /** Cubic B-splines, the default, or sines and cosines whose period is the curve's whole axis. */
  readonly basis: "bspline" | "fourier";
  /** Functions for each predictor curve, or its number of points if that is less. Default 21. */
  readonly basisSize: number;
}

export const BASIS_SETTINGS: Record<keyof BasisSettings, SettingSpec> = {
  basis: {
    type: "choice",
    choices: ["bspline", "fourier"],
    default: "bspline",
    summary: "The basis of every curve",
  },
  basisSize: {
    type: "integer",
    min: 1,
    max: 500,
    default: 21,
    summary: "Functions for each predictor curve",
  },
};

/** A function of which a response's grid sees less than this share of the best seen one is left out. */
const LEAST_SEEN = 1e-8;

function basisOf({ axis }: CurvePart, { basis, basisSize }: BasisSettings): Basis {
  const [domain, size] = [domainOf(axis), Math.min(basisSize, axis.length)];
  return basis === "fourier"
    ? fourierBasis({ domain, size })
    : bsplineBasis({ domain, size, degree: Math.min(3, size - 1) });
}

/** With the axis mapped to [0, 1], the functions are orthonormal and so are, but for scale, their second derivatives. */
export function predictorBlocks(parts: readonly Part[], settings: BasisSettings): Block[] {
  return blocksOf(parts, (part) => {
    const basis = basisOf(part, settings);
    const span = basis.domain[1] - basis.domain[0];
    const straight = Math.min(basis.size, basis.kind === "fourier" ? 1 : 2);
    const { values, vectors } = demmlerReinsch(basis.gram(), basis.gram({ derivative: 2 }), {
      nullity: straight,
    });
    const functions = { ...vectors, data: vectors.data.map((value) => value / Math.sqrt(span)) };
    return { ...curveBlock(part, basis, functions), curvature: values.map((value) => value * span ** 4) };
  });
}

/** roughness·∫f″² for each feature. */
export function roughnessOf(blocks: readonly Block[], roughness: number): Float64Array {
  const offsets = offsetsOf(blocks);
  const weights = new Float64Array(offsets[blocks.length]);
  for (const [j, { curvature }] of blocks.entries())
    if (curvature) addScaled(weights, offsets[j], roughness, curvature, 0, curvature.length);
  return weights;
}

/** A response curve's features are its coordinates along functions that are orthonormal on its grid, mapped to [0, 1]. */
export function responseBlock(part: CurvePart, basis: Basis, functions: Matrix): Block {
  const span = basis.domain[1] - basis.domain[0];
  const block = curveBlock(part, basis, functions);
  const loadings = block.loadings as Matrix;
  return { ...block, loadings: { ...loadings, data: loadings.data.map((value) => value / span) } };
}

/** The features of a response curve are those of its least-squares fit on the basis. */
export function responseBlocks(parts: readonly Part[], settings: BasisSettings): Block[] {
  return blocksOf(parts, (part) => {
    const basis = basisOf(part, settings);
    const weights = quadratureWeights(part.axis).map(
      (weight) => weight / (basis.domain[1] - basis.domain[0]),
    );
    const { values, vectors } = symmetricEigen(designGram(designOf(basis, part.axis), weights));
    const functions = rowRange(vectors, 0, values.filter((value) => value > LEAST_SEEN * values[0]).length);
    for (let k = 0; k < functions.rows; k++)
      rowOf(functions, k).set(rowOf(functions, k).map((value) => value / Math.sqrt(values[k])));
    return responseBlock(part, basis, functions);
  });
}
