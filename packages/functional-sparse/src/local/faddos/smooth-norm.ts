// A predictor's norm √(bᵀKb) = ‖Lᵀb‖, where K = Φ + roughness·Ω = LLᵀ is banded.
import { type Matrix, SettingError } from "@foldwise/core";
import { cholesky, solveLower, trace } from "@foldwise/linalg/toolkit";
import { groupNorm } from "../../solver/proximal.js";
import type { Shape } from "./problem.js";

export class SmoothNorm {
  readonly size: number;
  /** K. */
  readonly matrix: Matrix;
  /** The c that brings the middle of the spectrum of c²K to 1, so that one ρ suits both b and c·Lᵀb. */
  readonly balance: number;
  private readonly root: Matrix;
  private readonly bands: number;

  constructor({ overlap, curvature, bands }: Shape, roughness: number) {
    this.size = overlap.rows;
    this.bands = bands;
    this.matrix = {
      ...overlap,
      data: overlap.data.map((value, at) => value + roughness * curvature.data[at]),
    };
    const root = cholesky(this.matrix);
    if (!root) throw new SettingError(`roughness ${roughness} is too large for ${this.size} B-splines.`);
    this.root = root;
    this.balance = ((trace(overlap) * trace(this.matrix)) / this.size ** 2) ** -0.25;
  }

  /** out = factor·Lᵀb. Each array is read or written from its own start. */
  forward(b: Float64Array, start: number, factor: number, out: Float64Array, outStart: number): void {
    const { size, bands, root } = this;
    for (let k = 0; k < size; k++) {
      let sum = 0;
      for (let i = k, last = Math.min(size - 1, k + bands); i <= last; i++)
        sum += root.data[i * size + k] * b[start + i];
      out[outStart + k] = factor * sum;
    }
  }

  /** out += factor·L·v. */
  addBack(v: Float64Array, start: number, factor: number, out: Float64Array, outStart: number): void {
    const { size, bands, root } = this;
    for (let i = 0; i < size; i++) {
      let sum = 0;
      for (let k = Math.max(0, i - bands); k <= i; k++) sum += root.data[i * size + k] * v[start + k];
      out[outStart + i] += factor * sum;
    }
  }

  /** The dual norm ‖L⁻¹r‖. It overwrites r. */
  dual(r: Float64Array): number {
    solveLower(this.root, r);
    return groupNorm(r);
  }
}
