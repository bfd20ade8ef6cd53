// A second opinion on FDoS: the linearised ADMM of Cao et al. (2023), with the sign of its dual term corrected.
// It works on c = R·b, where RᵀR = K, and splits off z = Δ·b = D·c. It shares no step with the package's solver.
import { toRows } from "@foldwise/linalg";
import { symmetricEigen } from "@foldwise/linalg/toolkit";
import { inner, largest, list } from "./local-helpers.js";

const times = (matrix, vector) => matrix.map((row) => inner(row, vector));
const eigenOf = (rows) =>
  symmetricEigen({ rows: rows.length, columns: rows.length, data: Float64Array.from(rows.flat()) });

/** R⁻¹, for the symmetric root R. */
function inverseRoot(matrix) {
  const { values, vectors } = eigenOf(matrix);
  const rows = toRows(vectors);
  return matrix.map((_, i) =>
    matrix.map((_, k) => rows.reduce((sum, row, e) => sum + (row[i] * row[k]) / Math.sqrt(values[e]), 0)),
  );
}

/**
 * Minimises ½·mean(y − Σ Uⱼbⱼ)² + Σ lassoⱼ·Δ·‖bⱼ‖₁ + Σ groupⱼ·√(bⱼᵀKⱼbⱼ), for blocks of one size with the centred
 * `columns` of Uⱼ and the `matrix` Kⱼ. Returns all coefficients, or null if the iteration does not settle.
 */
export function linearisedAdmm(blocks, y, spacing, rho) {
  const size = blocks[0].matrix.length;
  const total = size * blocks.length;
  const roots = blocks.map(({ matrix }) => inverseRoot(matrix));
  const blockOf = (k) => Math.floor(k / size);
  // D is symmetric, so it serves as its own transpose.
  const d = list(total, (i) =>
    list(total, (k) => (blockOf(i) === blockOf(k) ? spacing * roots[blockOf(i)][i % size][k % size] : 0)),
  );
  const columns = blocks.flatMap((block) => block.columns);
  const rows = y.map((_, i) =>
    times(
      d,
      columns.map((column) => column[i] / spacing),
    ),
  );
  const design = list(total, (k) => rows.map((row) => row[k]));
  const cross = design.map((column) => inner(column, y) / y.length);
  const hessian = list(total, (i) =>
    list(total, (k) => inner(design[i], design[k]) / y.length + rho * inner(d[i], d[k])),
  );
  const step = 1 / (1.01 * eigenOf(hessian).values[0]);

  let [c, z, u] = list(3, () => list(total, () => 0));
  for (let iteration = 0; iteration < 50_000; iteration++) {
    const [bent, pulled] = [
      times(hessian, c),
      times(
        d,
        u.map((value, k) => value - rho * z[k]),
      ),
    ];
    const moved = c.map((value, k) => value - step * (bent[k] - cross[k] + pulled[k]));
    const factors = blocks.map(({ group }, j) =>
      Math.max(0, 1 - (step * group) / Math.hypot(...moved.slice(j * size, (j + 1) * size))),
    );
    const next = moved.map((value, k) => factors[blockOf(k)] * value);
    const split = times(d, next);
    z = split.map((value, k) => {
      const target = value + u[k] / rho;
      return Math.sign(target) * Math.max(0, Math.abs(target) - blocks[blockOf(k)].lasso / rho);
    });
    const gaps = split.map((value, k) => value - z[k]);
    u = u.map((value, k) => value + rho * gaps[k]);
    const change = largest(next.map((value, k) => value - c[k]));
    c = next;
    if (Math.max(change, largest(gaps)) < 1e-11 * largest(c)) return z.map((value) => value / spacing);
  }
  return null;
}
