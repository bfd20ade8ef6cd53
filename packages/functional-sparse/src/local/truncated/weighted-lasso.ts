// Minimises bᵀAb − 2cᵀb + Σ gₖ|bₖ| for a positive definite A, by an active set. Each step is an exact solve, so
// the bad conditioning of spline designs, which stalls coordinate descent, costs nothing.
import type { Matrix } from "@foldwise/core";
import { dot } from "@foldwise/linalg/toolkit";

/** A gradient that passes its bound by less than this share of the largest |c| is rounding. */
const SLACK = 1e-12;
const STEPS_PER_COEFFICIENT = 50;

/** A solution with its factorisation, from which the next solve starts. */
export class WeightedLasso {
  /** b. */
  readonly coefficients: Float64Array;
  /** The coefficients that are not zero, in the order of the factor's rows. */
  private active: number[] = [];
  /** L, with LLᵀ = A on the active set; its rows are as long as A's. */
  private readonly factor: Float64Array;
  private readonly signs: Float64Array;
  private readonly target: Float64Array;

  constructor(
    private readonly quadratic: Matrix,
    private readonly linear: Float64Array,
  ) {
    this.coefficients = new Float64Array(linear.length);
    this.signs = new Float64Array(linear.length);
    this.target = new Float64Array(linear.length);
    this.factor = new Float64Array(linear.length ** 2);
  }

  /** Starts from where another solver of the same A and c stands. */
  copyFrom(other: WeightedLasso): void {
    this.coefficients.set(other.coefficients);
    this.signs.set(other.signs);
    this.factor.set(other.factor);
    this.active = [...other.active];
  }

  /** An infinite weight holds its coefficient at zero. Returns whether the minimum was reached. */
  solve(weights: Float64Array): boolean {
    for (let at = this.active.length - 1; at >= 0; at--) {
      if (weights[this.active[at]] === Number.POSITIVE_INFINITY) this.remove(at);
    }
    const slack = SLACK * this.linear.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    let entered = -1;
    for (let step = 0; step < STEPS_PER_COEFFICIENT * weights.length; step++) {
      const left = this.descend(weights);
      // In exact arithmetic a newcomer moves off zero, so one that cannot had only rounding for a gradient.
      if (left >= 0 && left === entered) return true;
      entered = -1;
      if (left >= 0) continue;
      entered = this.steepest(weights, slack);
      if (entered < 0) return true;
      if (!this.add(entered)) return false;
    }
    return false;
  }

  /** Moves towards the minimum under the present signs. Returns the coefficient that reached zero first, or −1. */
  private descend(weights: Float64Array): number {
    const { active, factor, target, signs, linear, coefficients: b } = this;
    const [size, count] = [linear.length, active.length];
    for (let i = 0; i < count; i++) {
      const k = active[i];
      const right = linear[k] - 0.5 * weights[k] * signs[k];
      target[i] = (right - dot(factor, i * size, target, 0, i)) / factor[i * size + i];
    }
    let [reach, blocking] = [1, -1];
    for (let i = count - 1; i >= 0; i--) {
      const value = target[i] / factor[i * size + i];
      target[i] = value;
      for (let j = 0, row = i * size; j < i; j++) target[j] -= value * factor[row + j];
      const k = active[i];
      if (value * signs[k] > 0) continue;
      const share = b[k] === 0 ? 0 : b[k] / (b[k] - value);
      if (share <= reach) [reach, blocking] = [share, i];
    }
    for (let i = 0; i < count; i++) b[active[i]] += reach * (target[i] - b[active[i]]);
    if (blocking < 0) return -1;
    const left = active[blocking];
    this.remove(blocking);
    return left;
  }

  /** The zero coefficient whose gradient passes its bound by most, with its sign set; −1 if there is none. */
  private steepest(weights: Float64Array, slack: number): number {
    const { quadratic, linear, signs, coefficients } = this;
    const size = linear.length;
    let [best, most, sign] = [-1, slack, 0];
    for (let k = 0; k < size; k++) {
      if (signs[k] !== 0 || weights[k] === Number.POSITIVE_INFINITY) continue;
      const pull = linear[k] - dot(quadratic.data, k * size, coefficients, 0, size);
      const excess = Math.abs(pull) - 0.5 * weights[k];
      if (excess > most) [best, most, sign] = [k, excess, Math.sign(pull)];
    }
    if (best >= 0) signs[best] = sign;
    return best;
  }

  private add(k: number): boolean {
    const { active, factor, quadratic } = this;
    const size = quadratic.rows;
    const row = active.length * size;
    for (let i = 0; i < active.length; i++) {
      const entry = quadratic.data[k * size + active[i]];
      factor[row + i] = (entry - dot(factor, i * size, factor, row, i)) / factor[i * size + i];
    }
    const pivot = quadratic.data[k * size + k] - dot(factor, row, factor, row, active.length);
    if (!(pivot > 0)) {
      this.signs[k] = 0;
      return false;
    }
    factor[row + active.length] = Math.sqrt(pivot);
    active.push(k);
    return true;
  }

  /** Dropping a row leaves L with one diagonal too many, which plane rotations clear. */
  private remove(at: number): void {
    const { active, factor } = this;
    const size = this.linear.length;
    const [k] = active.splice(at, 1);
    this.coefficients[k] = 0;
    this.signs[k] = 0;
    factor.copyWithin(at * size, (at + 1) * size, (active.length + 1) * size);
    for (let j = at, end = active.length * size; j < active.length; j++) {
      const corner = j * size + j;
      const radius = Math.sqrt(factor[corner] ** 2 + factor[corner + 1] ** 2);
      const cos = factor[corner] / radius;
      const sin = factor[corner + 1] / radius;
      for (let i = corner; i < end; i += size) {
        const first = factor[i];
        factor[i] = cos * first + sin * factor[i + 1];
        factor[i + 1] = cos * factor[i + 1] - sin * first;
      }
    }
  }
}
