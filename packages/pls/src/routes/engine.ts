// Cross-validates PLS without forming any fold's XᵀX, coefficients or rotations.

import type { DataSet, FitContext, FoldEvaluator, FoldOutcome, Scaling } from "@foldwise/core";
import { type Backend, type Matrix, rowOf, rowRange } from "@foldwise/linalg";
import { createScratch } from "@foldwise/linalg/toolkit";
import { endingWarnings, STOP_MARGIN, WARN_MARGIN } from "../rounding.js";
import { Arena, padded } from "./kernels.js";
import { loadFold } from "./load-fold.js";
import type { Operator, Plan } from "./plans.js";
import { takeRows } from "./whole.js";

/** Folds advance in blocks this large: enough for one product with G to repay its packing. */
const BLOCK_FOLDS = 128;
const BLOCK_BYTES = 24 * 2 ** 20;

/** At least what one fold occupies in WebAssembly memory, its rows of U and H included. */
export function foldBytes(heldOut: number, dimension: number, responses: number, components: number): number {
  return (
    8 *
    (dimension * (heldOut + responses + components + 4) +
      (heldOut + 3) * (components + 3) * (responses + 1) +
      32)
  );
}

export function startEngine(
  plan: Plan,
  scaling: Scaling,
  { maxComponents, backend }: FitContext,
): FoldEvaluator {
  const { rows: responses, columns: dimension } = plan.cross;
  const { operator } = plan;
  const coordinatesOf = coordinateSource(plan, backend);
  const applyGram = blockOperator(operator, backend);

  /** An empty arena with what every fold needs. */
  function prepareArena(block: readonly Int32Array[]): Arena {
    const largestFold = Math.max(...block.map((rows) => rows.length));
    const room = 2 * responses * padded(responses) + Math.max(4, responses, largestFold);
    const bytes = block.reduce(
      (sum, rows) => sum + foldBytes(rows.length, dimension, responses, maxComponents),
      0,
    );
    const arena = new Arena(bytes / 8 + room + 5 * (dimension + 2));
    const noise = arena.store({ rows: 1, columns: dimension, data: plan.noise });
    const scratch = arena.allocate(room);
    arena.kernels.configure(dimension, responses, maxComponents, noise, scratch, STOP_MARGIN, WARN_MARGIN);
    return arena;
  }

  function outcome(arena: Arena, fold: number, heldOut: number): FoldOutcome {
    const { kernels } = arena;
    const columns = maxComponents * responses;
    const ending = { reached: kernels.reachedOf(fold), doubtful: kernels.doubtfulOf(fold) };
    return {
      predictions: {
        rows: heldOut,
        columns,
        data: arena.view(kernels.predictionsOf(fold), heldOut * columns).slice(),
      },
      warnings: endingWarnings(ending, maxComponents, true),
    };
  }

  function runBlock(data: DataSet, block: readonly Int32Array[]): FoldOutcome[] {
    const arena = prepareArena(block);
    const coordinates = coordinatesOf(data, block);
    let first = 0;
    const load = (rows: Int32Array): number | null => {
      first += rows.length;
      return loadFold(arena, plan, scaling, {
        data,
        rows,
        coordinates: rowRange(coordinates, first - rows.length, first),
      });
    };
    if (operator.kind !== "tridiagonal") {
      const folds = block.map(load);
      advanceInStep(
        arena,
        folds.filter((fold) => fold !== null),
        dimension,
        maxComponents,
        applyGram,
      );
      return folds.map((fold, f) => (fold === null ? null : outcome(arena, fold, block[f].length)));
    }
    // A tridiagonal product gains nothing from company, so each fold runs alone, within the cache.
    const advance = loneAdvance(arena, operator, maxComponents);
    const start = arena.end;
    return block.map((rows) => {
      arena.end = start;
      const fold = load(rows);
      if (fold === null) return null;
      advance(fold);
      return outcome(arena, fold, rows.length);
    });
  }

  return function* evaluate(data, folds) {
    for (let start = 0, end = 0; start < folds.length; start = end) {
      for (let bytes = 0; end < folds.length && end - start < BLOCK_FOLDS && bytes < BLOCK_BYTES; end++) {
        bytes += foldBytes(folds[end].length, dimension, responses, maxComponents);
      }
      yield* runBlock(data, folds.slice(start, end));
    }
  };
}

/** Row-wise product H = U·G for a block of folds. */
type BlockOperator = (u: Matrix, h: Matrix) => void;

function blockOperator(operator: Operator, backend: Backend): BlockOperator {
  if (operator.kind === "dense") return (u, h) => backend.gemm(u, operator.gram, h);
  const scores = createScratch();
  return (u, h) => {
    const { rooted } = operator as Operator & { kind: "rows" };
    const t = scores(u.rows, rooted.rows);
    backend.gemm(u, rooted, t, { transposeB: true });
    backend.gemm(t, rooted, h);
  };
}

function advanceInStep(
  arena: Arena,
  folds: number[],
  dimension: number,
  components: number,
  applyGram: BlockOperator,
): void {
  const { kernels } = arena;
  const [u, h] = [arena.allocate(folds.length * dimension), arena.allocate(folds.length * dimension)];
  const bytes = 8 * dimension;
  for (let a = 0; a < components; a++) {
    for (let f = 0; f < folds.length; f++) kernels.direct(folds[f], u + f * bytes);
    applyGram(arena.matrix(u, folds.length, dimension), arena.matrix(h, folds.length, dimension));
    for (let f = 0; f < folds.length; f++) kernels.advance(folds[f], a, u + f * bytes, h + f * bytes);
  }
}

function loneAdvance(
  arena: Arena,
  operator: Operator & { kind: "tridiagonal" },
  components: number,
): (fold: number) => void {
  const { kernels } = arena;
  const dimension = operator.diagonal.length;
  // Each vector is followed by zeros, which the kernel reads at its ends.
  const [diagonal, beside, u, h] = [0, 1, 2, 3].map(() => arena.allocate(dimension + 2));
  arena.view(diagonal, dimension).set(operator.diagonal);
  arena.view(beside, dimension).set(operator.beside);
  return (fold) => {
    for (let a = 0; a < components; a++) {
      kernels.direct(fold, u);
      kernels.applyTridiagonal(h, diagonal, beside, u, 8 * dimension);
      kernels.advance(fold, a, u, h);
    }
  };
}

/** The held-out rows of a block of folds, one fold after another, in the plan's coordinates. */
function coordinateSource(
  plan: Plan,
  backend: Backend,
): (data: DataSet, block: readonly Int32Array[]) => Matrix {
  const { basis, coordinates } = plan;
  const dimension = plan.cross.columns;
  const [taken, turned] = [createScratch(), createScratch()];
  return (data, block) => {
    const rows = block.flatMap((fold) => Array.from(fold));
    const result = taken(rows.length, dimension);
    if (coordinates) {
      for (const [i, row] of rows.entries()) result.data.set(rowOf(coordinates, row), i * dimension);
      return result;
    }
    takeRows(plan.x, data.x, rows, result);
    if (!basis) return result;
    const rotated = turned(rows.length, dimension);
    backend.gemm(result, basis, rotated, { transposeB: true });
    return rotated;
  };
}
