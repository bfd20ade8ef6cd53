// Joint components of several curves a sample, from each curve's own scores (Happ and Greven 2018).
import type { Matrix, State, StateReader } from "@foldwise/core";
import { columnsOf, withPlace } from "@foldwise/core/toolkit";
import { gram, multiply, rowRange } from "@foldwise/linalg";
import { dot, positiveCount, scaleRows, sideBySide, symmetricEigen } from "@foldwise/linalg/toolkit";
import type { CurveRows } from "../face/curve-sums.js";
import { analyse, countRule } from "./analyse.js";
import type { Analysis } from "./analysis.js";
import { type Expansion, leading, sumOf } from "./expansion.js";
import { scoreRows, scorerOn } from "./scorer.js";
import type { FpcaSettings, JointSettings } from "./types.js";

export interface NamedRows extends CurveRows {
  readonly name: string;
}

/** The joint scores are rotation·(factorₚ·scoresₚ, for each curve p in turn). */
export interface Joining {
  readonly factors: Float64Array;
  /** Orthonormal rows, one a joint component. */
  readonly rotation: Matrix;
  readonly variances: Float64Array;
  readonly totalVariance: number;
}

export function analyseJointly(
  curves: readonly NamedRows[],
  settings: FpcaSettings & JointSettings,
): { analyses: Analysis[]; joining: Joining; scores: Matrix[] } {
  const byShare = countRule({ varianceShare: settings.curveShare ?? 0.999 });
  const enough = (variances: Float64Array): number =>
    Math.max(byShare(variances), Math.min(settings.components ?? 0, variances.length));
  const own = { ...settings, components: undefined };
  const analyses = curves.map((rows) => withPlace(rows.name, () => analyse(rows, own, enough)));
  const scores = analyses.map((one, p) =>
    scoreRows(scorerOn(one, curves[p].axis), curves[p], one.components),
  );
  const factors = Float64Array.from(analyses, (one) =>
    settings.scale === "x" ? one.totalVariance ** -0.5 : 1,
  );
  const { shares } = curves[0];
  const samples = shares.filter((share) => share > 0).length;
  const roots = shares.map((share) => Math.sqrt((share * samples) / (samples - 1)));
  const { values, vectors } = symmetricEigen(gram(scaleRows(balanced(scores, factors), roots)));
  const positive = values.slice(0, positiveCount(values));
  const count = countRule(settings)(positive);
  const joining = {
    factors,
    rotation: rowRange(vectors, 0, count),
    variances: positive.slice(0, count),
    totalVariance: sumOf(positive),
  };
  return { analyses, joining, scores };
}

/** The curves' scores side by side, each times its factor. */
function balanced(scores: readonly Matrix[], factors: Float64Array): Matrix {
  return sideBySide(
    scores.map((block, p) => ({ ...block, data: block.data.map((value) => value * factors[p]) })),
  );
}

export function jointScores({ factors, rotation }: Joining, scores: readonly Matrix[]): Matrix {
  return multiply(balanced(scores, factors), rotation, { transposeB: true });
}

/** Each curve's part of the joint components, in its own units, and the share of each component that lies there. */
export function jointParts(
  analyses: readonly Analysis[],
  { factors, rotation, variances }: Joining,
): (Expansion & { readonly portions: Float64Array })[] {
  let start = 0;
  return analyses.map(({ expansion, components: size }, p) => {
    const block = columnsOf(rotation, { start, size });
    start += size;
    const { basis, functions } = leading(expansion, size);
    return {
      basis,
      functions: scaleRows(
        multiply(block, functions),
        variances.map(() => 1 / factors[p]),
      ),
      variances,
      portions: variances.map((_, k) => dot(block.data, k * size, block.data, k * size, size)),
    };
  });
}

export const joiningState = (joining: Joining): State => ({ ...joining });

export function readJoining(state: StateReader, analyses: readonly Analysis[]): Joining {
  const variances = state.vector("variances");
  const width = analyses.reduce((sum, { components }) => sum + components, 0);
  return {
    factors: state.vector("factors", analyses.length),
    rotation: state.matrix("rotation", variances.length, width),
    variances,
    totalVariance: state.number("totalVariance"),
  };
}
