// The design Φ, which is never formed. A term's row at a point is its features ⊗ its B-splines along the response.
import type { Matrix } from "@foldwise/core";

/** N points, curve by curve. */
export interface Points {
  readonly curves: number;
  /** T, the length of the response's axis. */
  readonly positions: number;
  /** Curve i has the points from `starts[i]` to `starts[i + 1] − 1`. */
  readonly starts: Int32Array;
  /** For each point: its curve, and its column of the response. */
  readonly curve: Int32Array;
  readonly position: Int32Array;
}

/** B-splines on the response's axis: at position j, function `functions[j·width + k]` is `values[j·width + k]`. */
export interface Band {
  readonly size: number;
  readonly width: number;
  readonly functions: Int32Array;
  readonly values: Float64Array;
}

/** Feature f and B-spline k have the coefficient `start + f·band.size + k`. */
export interface FeatureBlock {
  readonly start: number;
  readonly band: Band;
  /** One row for each curve, or for each point. */
  readonly features: Matrix;
}

/** Level l and B-spline k have the coefficient `start + l·band.size + k`. */
export interface LevelBlock {
  readonly start: number;
  readonly band: Band;
  readonly firstNode: number;
  /** For each curve: its level, or −1 for none, and what multiplies the effect. */
  readonly level: Int32Array;
  readonly scale: Float64Array;
}

export interface Design {
  readonly points: Points;
  /** The number of coefficients. */
  readonly size: number;
  /** Features that hold along a whole curve, so that the block is a Kronecker product. */
  readonly curveBlocks: readonly FeatureBlock[];
  /** Features that change along it. */
  readonly pointBlocks: readonly FeatureBlock[];
  /** In the order of their nodes. */
  readonly levelBlocks: readonly LevelBlock[];
}

/** The cells of `y` that are no gaps. */
export function observedPoints({ rows: curves, columns: positions, data }: Matrix): Points {
  const count = data.reduce((sum, value) => (Number.isNaN(value) ? sum : sum + 1), 0);
  const [starts, curve, position] = [
    new Int32Array(curves + 1),
    new Int32Array(count),
    new Int32Array(count),
  ];
  for (let i = 0, m = 0; i < curves; i++) {
    for (let j = 0; j < positions; j++) {
      if (Number.isNaN(data[i * positions + j])) continue;
      curve[m] = i;
      position[m++] = j;
    }
    starts[i + 1] = m;
  }
  return { curves, positions, starts, curve, position };
}
