// The paper's Algorithm 2, with dense matrices and explicit deflation, as an oracle.

import { standardiseBoth } from "@fixtures/plain";
import { EigenvalueDecomposition, inverse, Matrix } from "ml-matrix";

/** I + λDᵀD, for `blocks` runs of `size` coefficients, with D by repeated divided differences. */
export function metric(size, penalty, { order = 2, axis = undefined, blocks = 1 } = {}) {
  const at = axis ?? Array.from({ length: size }, (_, k) => k);
  const step = (at[size - 1] - at[0]) / (size - 1);
  let rows = Matrix.eye(size).to2DArray();
  for (let q = 1; q <= order; q++) {
    const last = rows;
    rows = last
      .slice(1)
      .map((row, k) => row.map((value, j) => (q * step * (value - last[k][j])) / (at[k + q] - at[k])));
  }
  const block = new Matrix(rows).transpose().mmul(new Matrix(rows)).mul(penalty).add(Matrix.eye(size));
  return Matrix.eye(blocks).kroneckerProduct(block);
}

/** predict(rows)[a] is N × M, for a + 1 components. */
export function publishedPls(data, settings, penalized) {
  const [sx, sy] = standardiseBoth(data, settings);
  const smoothing = inverse(penalized);
  const [x, y] = [sx.rooted.clone(), sy.rooted];
  const weights = Matrix.zeros(x.columns, settings.components);
  const scores = Matrix.zeros(x.rows, settings.components);
  for (let a = 0; a < settings.components; a++) {
    const cross = x.transpose().mmul(y);
    const mixtures = new EigenvalueDecomposition(cross.transpose().mmul(smoothing).mmul(cross), {
      assumeSymmetric: true,
    });
    const w = smoothing.mmul(cross).mmul(mixtures.eigenvectorMatrix.getColumnVector(y.columns - 1));
    const t = x.mmul(w.div(w.norm()));
    scores.setColumn(a, t.div(t.norm()));
    weights.setColumn(a, w);
    x.sub(t.mmul(t.transpose().mmul(x)));
  }
  const slopes = Array.from({ length: settings.components }, (_, a) => {
    const [w, t] = [weights, scores].map((factor) => factor.subMatrix(0, factor.rows - 1, 0, a));
    return w.mmul(inverse(t.transpose().mmul(sx.rooted).mmul(w))).mmul(t.transpose().mmul(y));
  });
  return (rows) =>
    slopes.map((b) =>
      new Matrix(rows.map(sx.apply)).mmul(b).mulRowVector(sy.divisor).addRowVector(sy.offset).to2DArray(),
    );
}

export const pathOf = (model, x) =>
  Array.from({ length: model.maxComponents }, (_, a) => model.predict(x, { components: a + 1 }));

export const centred = (rows) => new Matrix(rows).center("column");
