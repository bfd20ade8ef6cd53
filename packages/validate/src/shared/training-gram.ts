// A training set's centred XᵀX, in the shared columns, as something to multiply vectors by.
import type { Matrix, ProductRequest, Sums } from "@foldwise/core";
import { rowOf, rowRange, selectRows, zeros } from "@foldwise/linalg";
import {
  centreRows,
  clearShelf,
  copyOf,
  createScratch,
  dot,
  holdOperand,
  range,
  scaleVector,
} from "@foldwise/linalg/toolkit";
import {
  columnNoise,
  type DerivedRows,
  downdateSpread,
  GRAM_PRECISION,
  type Spread,
  spreadOfSums,
} from "@foldwise/moments/toolkit";
import { heldOutRows } from "../folds.js";
import { once } from "../routes/plan.js";
import type { Tally } from "../tally.js";
import { addNoise } from "./fit-in-step.js";
import { type FoldSums, type SumsContext, sumsOf } from "./sums-context.js";

export interface TrainingGram {
  readonly x: Spread;
  readonly y: Spread;
  /** M × K. */
  readonly cross: Matrix;
  /** Answers the request for a component, counted from 0. */
  answer(request: ProductRequest, component: number): void;
  /** If the fold's sums were formed. */
  readonly sums?: FoldSums;
  /** If not: (A·C) × the held-out rows, where row a·C + c has their centred products with chain c's vector a. */
  readonly scores?: Matrix;
}

const [grams, heldRows, heldScores, weighted] = [0, 1, 2, 3].map(() => createScratch());

/** Each fold's replaces the last. It is null if the guard objects. */
export function gramSource(
  context: SumsContext,
): (fold: number, tallies: readonly Tally[]) => TrainingGram | null {
  const { plan, folds, estimator } = context;
  const whole = plan.kind === "downdate" && !estimator.scaling.scale.includes("x") ? plan.whole : null;
  const shared = once(() => describe(whole as Sums, zeros));
  return (fold, tallies) => {
    const heldOut = heldOutRows(folds, fold);
    if (whole && 2 * heldOut.length < whole.variables) return lessRows(context, shared(), heldOut);
    const sums = sumsOf(context, fold, tallies);
    if (!sums) return null;
    const { gram, noise, ...own } = describe(sums.training, grams);
    return {
      ...own,
      sums,
      answer(request) {
        context.backend.gemm(request.vectors, gram, request.products);
        addNoise(request, noise);
      },
    };
  };
}

interface Described extends Pick<TrainingGram, "x" | "y" | "cross"> {
  readonly gram: Matrix;
  readonly noise: Float64Array;
}

function describe(sums: Sums, allocate: typeof zeros): Described {
  const { variables, responses, scatter, weight } = sums;
  const x = spreadOfSums(sums, "x");
  const [gram, cross] = [allocate(variables, variables), zeros(responses, variables)];
  copyBlock(scatter, 0, gram);
  copyBlock(scatter, variables, cross);
  // A difference carries the rounding of the two values that it was taken of, whose level is the running sum of the means.
  let level = 0;
  const noise = x.squares.map((squares, k) => {
    level += x.shift[k] + x.remainder[k];
    return columnNoise(squares, 2 * weight * level ** 2, GRAM_PRECISION);
  });
  clearShelf();
  return { x, y: spreadOfSums(sums, "y"), cross, gram: holdOperand(gram), noise };
}

function copyBlock(source: Matrix, firstRow: number, { rows, columns, data }: Matrix): void {
  for (let row = 0; row < rows; row++) {
    const from = (firstRow + row) * source.columns;
    data.set(source.data.subarray(from, from + columns), row * columns);
  }
}

/**
 * For a few held-out rows z, taken about the mean of all, no matrix is formed. With t = (z − training mean)·v, which
 * prediction needs anyway, the training set's product is the whole's less Σw·t·z.
 */
function lessRows(
  { rows, backend, chains, maxComponents }: SumsContext,
  whole: Described,
  heldOut: Int32Array,
): TrainingGram | null {
  const { derived, y: allY, weights: allWeights } = rows as Required<DerivedRows>;
  const order = range(0, heldOut.length);
  const weights = Float64Array.from(heldOut, (row) => (allWeights ? allWeights[row] : 1));
  const [rawX, rawY] = [derived.of(heldOut), selectRows(allY, heldOut)];
  const x = downdateSpread(whole.x, rawX, order, weights);
  const y = downdateSpread(whole.y, rawY, order, weights);
  if (!x || !y) return null;
  const z = heldRows(heldOut.length, rawX.columns);
  centreRows([rawX], order, { shift: whole.x.shift, remainder: whole.x.remainder, target: z });

  const responses = zeros(heldOut.length, rawY.columns);
  centreRows([rawY], order, { shift: y.shift, remainder: y.remainder, target: responses });
  for (const [row, weight] of weights.entries()) scaleVector(rowOf(responses, row), -weight);
  const cross = copyOf(whole.cross);
  backend.gemm(responses, z, cross, { transposeA: true, accumulate: true });

  const scores = heldScores(maxComponents * chains.length, heldOut.length);
  clearShelf(whole.gram);
  const held = holdOperand(z);
  const answer: TrainingGram["answer"] = (request, a) => {
    const own = rowRange(scores, a * chains.length, (a + 1) * chains.length);
    const factors = weighted(own.rows, own.columns);
    backend.gemm(request.vectors, held, own, { transposeB: true });
    centreScores(own, weights, x.weight, factors);
    backend.gemm(request.vectors, whole.gram, request.products);
    backend.gemm(factors, held, request.products, { accumulate: true });
    addNoise(request, whole.noise);
  };
  return { x, y, cross, scores, answer };
}

/** The training mean is −Σw·z / W. Writes −w·t to `factors`. */
function centreScores(
  { rows, columns, data }: Matrix,
  weights: Float64Array,
  weight: number,
  factors: Matrix,
): void {
  for (let start = 0; start < rows * columns; start += columns) {
    const level = -dot(data, start, weights, 0, columns) / weight;
    for (let v = 0; v < columns; v++) {
      data[start + v] -= level;
      factors.data[start + v] = -weights[v] * data[start + v];
    }
  }
}
