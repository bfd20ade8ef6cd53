import type { Backend } from "@foldwise/linalg";
import { addScaled, dot, invertFactored } from "@foldwise/linalg/toolkit";
import type { Factor } from "./factor.js";
import type { Arrow } from "./matrix.js";

/**
 * Writes Σ = H⁻¹ to `inverse`, at the entries of the pattern alone. UΣ = U⁻ᵀ is lower triangular, so each row of Σ
 * follows from the later ones (Takahashi's recurrence).
 */
export function invertArrow({ rows, schur }: Factor, inverse: Arrow, backend: Backend): Arrow {
  const { diagonal, end, columns, nodes } = rows.pattern;
  const [upper, upperBorder] = [rows.sparse, rows.border.data];
  const [sparse, border] = [inverse.sparse, inverse.border.data];
  const p = schur.rows;
  inverse.dense.data.set(invertFactored(schur, backend).data);
  backend.gemm(rows.border, inverse.dense, inverse.border);
  for (let i = diagonal.length - 1; i >= 0; i--) {
    const first = diagonal[i] + 1;
    const scale = -1 / upper[diagonal[i]];
    for (let a = first; a < end[i]; a++) {
      addScaled(border, i * p, upper[a], border, columns[a] * p, p);
      sparse[a] = dot(upperBorder, i * p, border, columns[a] * p, p);
    }
    for (let k = i * p; k < (i + 1) * p; k++) border[k] *= scale;
    let sum = scale + dot(upperBorder, i * p, border, i * p, p);
    for (let a = first; a < end[i]; a++) {
      let at = diagonal[columns[a]];
      sparse[a] += upper[a] * sparse[at];
      for (let b = a + 1; b < end[i]; b++) {
        while (columns[at] !== columns[b]) at++;
        sparse[a] += upper[b] * sparse[at];
        sparse[b] += upper[a] * sparse[at];
      }
      sparse[a] *= scale;
      sum += upper[a] * sparse[a];
    }
    sparse[diagonal[i]] = scale * sum;
  }
  for (const { size, offset, width } of nodes) {
    for (let r = 1; r < size; r++) {
      for (let k = 0; k < r; k++) sparse[offset + r * width + k] = sparse[offset + k * width + r];
    }
  }
  return inverse;
}
