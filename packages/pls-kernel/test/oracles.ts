// The papers' algorithms as printed, on ml-matrix, sharing no code with the package.
import { Matrix, solve } from "ml-matrix";

const dot = (a, b) => a.reduce((sum, value, k) => sum + value * b[k], 0);
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

export const gaussian = (sigma) => (a, b) =>
  Math.exp(-a.reduce((sum, value, k) => sum + (value - b[k]) ** 2, 0) / (2 * sigma ** 2));
export const polynomial = (sigma, degree) => (a, b) => (1 + dot(a, b) / sigma ** 2) ** degree;

export const kernelOf = (kernel, rows, columns) =>
  new Matrix(rows.map((a) => columns.map((b) => kernel(a, b))));

/** Returns what centres any spectra's kernel: less the training kernel's column means, then each row's own mean. */
export function centring(kernel, x, landmarks = x) {
  const means = kernelOf(kernel, x, landmarks).mean("column");
  return (rows) => {
    const block = kernelOf(kernel, rows, landmarks).subRowVector(means);
    return block.subColumnVector(block.mean("row"));
  };
}

export const centred = (y) => Matrix.columnVector(y).sub(mean(y));

/** Predicts from dual coefficients. */
export const dualModel = (centre, y, alpha) => (rows) => centre(rows).mmul(alpha).add(mean(y)).to1DArray();

/** Bennett and Embrechts's Algorithm 2, which deflates the kernel: α = U(TᵀKU)⁻¹Tᵀy. */
export function deflatingPls(kernel, y, components) {
  const [scores, residuals] = [0, 1].map(() => Matrix.zeros(y.length, components));
  let [deflated, u] = [kernel, centred(y)];
  for (let a = 0; a < components; a++) {
    u.div(u.norm());
    const t = deflated.mmul(u);
    t.div(t.norm());
    scores.setColumn(a, t);
    residuals.setColumn(a, u);
    const projector = Matrix.eye(y.length).sub(t.mmul(t.transpose()));
    deflated = projector.mmul(deflated).mmul(projector);
    u = projector.mmul(u);
  }
  const left = scores.transpose();
  return residuals.mmul(solve(left.mmul(kernel).mmul(residuals), left.mmul(centred(y))));
}

/** Krämer and Braun's Algorithm 2: the trace of ∂ŷ/∂y, carried through every step as an n × n matrix. */
export function jacobianTraces(kernel, y, components) {
  const [target, identity] = [centred(y), Matrix.eye(y.length)];
  const [residual, jacobian, earlier] = [target.clone(), Matrix.zeros(y.length, y.length), []];
  return Array.from({ length: components }, () => {
    const t = kernel.mmul(residual);
    let slope = kernel.mmul(Matrix.sub(identity, jacobian));
    for (const old of [...earlier, ...earlier]) {
      const overlap = old.t.dot(t);
      slope.sub(old.t.mmul(t.transpose().mmul(old.slope).add(old.t.transpose().mmul(slope))));
      slope.sub(Matrix.mul(old.slope, overlap));
      t.sub(Matrix.mul(old.t, overlap));
    }
    const length = t.norm();
    t.div(length);
    slope = slope.sub(t.mmul(t.transpose().mmul(slope))).div(length);
    const loading = t.dot(target);
    jacobian.add(t.mmul(target.transpose().mmul(slope).add(t.transpose()))).add(Matrix.mul(slope, loading));
    residual.sub(Matrix.mul(t, loading));
    earlier.push({ t, slope });
    return jacobian.trace();
  });
}

/** A smooth, bent response to a few variables. */
export function curved(random, rows, variables = 3) {
  const x = Array.from({ length: rows }, () => Array.from({ length: variables }, () => random.normal()));
  return { x, y: x.map(([a, b]) => Math.sin(2 * a) + b * b + 0.1 * random.normal()) };
}
