// The two solvers of Mahzarnia's thesis, for ½θᵀHθ − sᵀθ + Σ(lasso·‖θⱼ‖ + ½·ridge·‖θⱼ‖²) with groups of one size.
import { toMatrix } from "@foldwise/linalg";
import { cholesky, solveFactored, symmetricEigen } from "@foldwise/linalg/toolkit";
import { list } from "./helpers.js";

function soft(values, threshold) {
  const factor = Math.max(0, 1 - threshold / Math.hypot(...values));
  return values.map((value) => factor * value);
}

export function solveShifted(h, shift) {
  const factor = cholesky(
    toMatrix(
      h.map((row, i) => row.map((value, k) => value + (i === k ? shift : 0))),
      "h",
    ),
  );
  return (side) => {
    const solution = Float64Array.from(side);
    solveFactored(factor, solution);
    return [...solution];
  };
}

export function admm({ h, s, size, lasso, ridge }, rho) {
  const solve = solveShifted(h, rho);
  let [gamma, u] = [s.map(() => 0), s.map(() => 0)];
  for (let change = 1; change > 1e-13; ) {
    const theta = solve(s.map((value, i) => value + rho * (gamma[i] - u[i])));
    const moved = theta.map((value, i) => value + u[i]);
    const next = list(s.length / size, (j) => soft(moved.slice(j * size, (j + 1) * size), lasso / rho))
      .flat()
      .map((value) => (value * rho) / (rho + ridge));
    change = Math.max(...next.map((value, i) => Math.abs(value - gamma[i]) + Math.abs(value - theta[i])));
    [gamma, u] = [next, moved.map((value, i) => value - next[i])];
  }
  return gamma;
}

export function majorisedDescent({ h, s, size, lasso, ridge }) {
  const starts = list(s.length / size, (j) => j * size);
  const tops = starts.map(
    (start) =>
      1.000001 *
      symmetricEigen(
        toMatrix(
          list(size, (i) => h[start + i].slice(start, start + size)),
          "h",
        ),
      ).values[0],
  );
  const theta = s.map(() => 0);
  for (let change = 1; change > 1e-13; ) {
    change = 0;
    for (const [j, start] of starts.entries()) {
      const pushed = list(size, (i) =>
        h[start + i].reduce(
          (rest, value, k) => rest - value * theta[k],
          s[start + i] + tops[j] * theta[start + i],
        ),
      );
      for (const [i, value] of soft(pushed, lasso).entries()) {
        change = Math.max(change, Math.abs(value / (tops[j] + ridge) - theta[start + i]));
        theta[start + i] = value / (tops[j] + ridge);
      }
    }
  }
  return theta;
}
