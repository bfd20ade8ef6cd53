import { normalRows } from "@fixtures";
import { standardiseBoth } from "@fixtures/plain";
import { createRandom } from "@foldwise/core";
import { toRows } from "@foldwise/linalg";
import { Matrix, solve } from "ml-matrix";

/** Three latent factors drive the first six variables and the responses; the other variables are noise. */
export function factorData(seed, { rows = 80, variables = 10, responses = 3, weighted = false } = {}) {
  const random = createRandom(seed);
  const factors = normalRows(random, rows, 3);
  const x = factors.map((t) =>
    Array.from(
      { length: variables },
      (_, k) => 5 + random.normal() + (k < 6 ? (3 - (k % 3) * 0.7) * t[k % 3] : 0),
    ),
  );
  const y = factors.map((t) =>
    Array.from({ length: responses }, (_, m) => m + t[m % 3] + 0.5 * t[(m + 1) % 3] + 0.5 * random.normal()),
  );
  return {
    x,
    y,
    weights: weighted ? x.map((_, row) => (row % 9 === 4 ? 0 : 0.5 + random.uniform())) : undefined,
  };
}

export const dense = (matrix) => new Matrix(toRows(matrix));

/** S, C and S_y, with the total weight as divisor. */
export function covariances(data, scale = "none") {
  const [{ rooted: x }, { rooted: y }] = standardiseBoth(data, { scale });
  const total = data.weights?.reduce((a, b) => a + b) ?? x.rows;
  const product = (a, b) => a.transpose().mmul(b).div(total);
  return { s: product(x, x), c: product(x, y), sy: product(y, y) };
}

/** Γ(ΓᵀSΓ)⁻¹ΓᵀC. */
export function regressOn(basis, { s, c }) {
  return basis.mmul(solve(basis.transpose().mmul(s).mmul(basis), basis.transpose().mmul(c)));
}

/** The data with each column of mean 0 and deviation 1. */
export function autoscaled(data) {
  const [x, y] = standardiseBoth(data, { scale: "xy" });
  return { x: data.x.map(x.apply), y: data.y.map(y.apply) };
}

export const codes = ({ warnings }) => warnings.map(({ code }) => code);
