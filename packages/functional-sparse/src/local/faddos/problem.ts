// Minimise ½bᵀSb − sᵀb + Σⱼ lassoⱼ·‖bⱼ‖₁ + Σⱼ groupⱼ·√(bⱼᵀKⱼbⱼ), for mean products S and s and Kⱼ = Φⱼ + roughness·Ωⱼ.
import { DataError, type Labels, type Matrix } from "@foldwise/core";
import { partsOf } from "@foldwise/core/toolkit";
import { zeros } from "@foldwise/linalg";
import { identity } from "@foldwise/linalg/toolkit";
import { type Block, blocksOf, sizeOf } from "../../design/blocks.js";
import { createDesign, type Design, gramOf } from "../../design/design.js";
import type { Training } from "../../design/training-set.js";
import { scalarResponse, splineBlock, unitGram } from "../splines.js";
import type { FdosSettings } from "./settings.js";

const USUAL_BASIS_SIZE = 30;
/** S is held whole, and factored. */
const MOST_COEFFICIENTS = 3000;

/** One predictor's basis on [0, 1]. A scalar or factor has Φ = I, Ω = 0 and a spacing of 1. */
export interface Shape {
  /** Φ = ∫BBᵀ and Ω = ∫B″B″ᵀ, which have `bands` diagonals on each side of the main one. */
  readonly overlap: Matrix;
  readonly curvature: Matrix;
  readonly bands: number;
  /** Of the knots: spacing·‖b‖₁ stands for ∫|β|. */
  readonly spacing: number;
}

export interface SparseProblem {
  readonly design: Design;
  readonly gram: Matrix;
  readonly shapes: readonly Shape[];
}

function shapeOf(block: Block): Shape {
  const [size, basis] = [sizeOf(block), block.frame?.basis];
  if (basis?.kind !== "bspline")
    return { overlap: identity(size), curvature: zeros(size, size), bands: 0, spacing: 1 };
  const bands = basis.degree;
  return { overlap: unitGram(basis, 0), curvature: unitGram(basis, 2), bands, spacing: 1 / (size - bands) };
}

/** The bases depend on the axes alone, so every fold shares them. */
export function problemMaker(
  { basisSize, degree, scale }: FdosSettings,
  labels: Labels,
  { x, y }: Training,
): (training: Training) => SparseProblem {
  const response = scalarResponse(labels, y.mean.length).blocks;
  const blocks = blocksOf(partsOf(labels, x.mean.length, "curve"), (part) =>
    splineBlock(part, basisSize ?? Math.max(degree + 1, Math.min(USUAL_BASIS_SIZE, part.size)), degree),
  );
  const total = blocks.reduce((sum, block) => sum + sizeOf(block), 0);
  if (total > MOST_COEFFICIENTS)
    throw new DataError(
      `${blocks.length} predictors have ${total} coefficients, and the limit is ${MOST_COEFFICIENTS}. ` +
        "Lower basisSize, or first select whole predictors with a group lasso.",
    );
  const shapes = blocks.map(shapeOf);
  return (training) => {
    const design = createDesign(training, blocks, response, {
      x: scale === "x" ? "each" : "none",
      y: "none",
    });
    return { design, gram: gramOf(design), shapes };
  };
}

/** trace Sⱼⱼ. */
export function varianceOf({ gram, design: { offsets } }: SparseProblem, j: number): number {
  let sum = 0;
  for (let k = offsets[j]; k < offsets[j + 1]; k++) sum += gram.data[k * (gram.rows + 1)];
  return sum;
}

/** Adds factor·block to the square of `target` that starts at row and column `start`. */
export function addBlock(target: Matrix, start: number, factor: number, { rows, data }: Matrix): void {
  for (let i = 0; i < rows; i++) {
    for (let k = 0; k < rows; k++)
      target.data[(start + i) * target.columns + start + k] += factor * data[i * rows + k];
  }
}
