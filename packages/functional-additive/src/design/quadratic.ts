import type { Backend } from "@foldwise/core";
import { type Arrow, valuesOf } from "../arrow/matrix.js";
import type { Link } from "../arrow/pattern.js";
import { addCurveGram, addCurveVariances, meetingsOf } from "./by-curve.js";
import { addPositionGram, addPositionVariances, slicesOf } from "./by-position.js";
import type { Design, LevelBlock } from "./design.js";

/** Both overwrite and return `out`. */
export interface QuadraticForms {
  /** ΦᵀWΦ, from one weight a point. */
  gram(weights: Float64Array, out: Arrow): Arrow;
  /** diag(ΦΣΦᵀ). */
  variances(covariance: Arrow, out: Float64Array): Float64Array;
}

export function quadraticForms(design: Design, backend: Backend): QuadraticForms {
  const meetings = meetingsOf(design);
  const slices = design.pointBlocks.length > 0 ? slicesOf(design) : null;
  return {
    gram(weights, out) {
      for (const values of valuesOf(out)) values.fill(0);
      for (const meeting of meetings) addCurveGram(design.points, meeting, weights, out, backend);
      if (slices) addPositionGram(design, slices, weights, out, backend);
      return out;
    },
    variances(covariance, out) {
      out.fill(0);
      for (const meeting of meetings) addCurveVariances(design.points, meeting, covariance, out, backend);
      if (slices) addPositionVariances(design, slices, covariance, out, backend);
      return out;
    },
  };
}

/** The pairs of levels that some curve has. */
export function linksIn(blocks: readonly Pick<LevelBlock, "firstNode" | "level">[]): Link[] {
  return blocks.flatMap((a, index) =>
    blocks
      .slice(index + 1)
      .flatMap((b) =>
        Array.from(a.level).flatMap((level, i): Link[] =>
          level < 0 || b.level[i] < 0 ? [] : [[a.firstNode + level, b.firstNode + b.level[i]]],
        ),
      ),
  );
}
