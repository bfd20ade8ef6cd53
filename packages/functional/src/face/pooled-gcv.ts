// One penalty weight for all curves, at O(basis size) a trial (Xiao et al. 2016, proposition 1).
import { DataError, type Matrix, SettingError } from "@foldwise/core";
import { multiply, rowOf } from "@foldwise/linalg";
import { asRow, dot } from "@foldwise/linalg/toolkit";
import { projectRows } from "../bases/design-products.js";
import { sumOf } from "../fpca/expansion.js";
import type { FpcaSmoothing, SplineSettings } from "../fpca/types.js";
import type { Rotation, SplineSpace } from "./spline-space.js";

/** The smoother S = B·A₀·diag(shrink)·A₀ᵀ·Bᵀ. */
export interface Smoother {
  readonly rotation: Rotation;
  readonly penalty: number;
  /** h = 1/(1 + penalty·s). */
  readonly shrink: Float64Array;
  readonly degreesOfFreedom: number;
  readonly gcv: number;
  /** The mean ‖y − Sy‖². */
  readonly residual: number;
}

/** Of ln λ. On a fixed lattice, rows and cross-products lead to the same λ, whatever their rounding. */
const STEP = 0.1;
/** How far ln λ goes above the λ that halves the smoothest penalised function. */
const ABOVE = 14;
/** And below the balance. Less penalty barely changes the fit at the points, but lets it swing unseen between them. */
const [BELOW, BELOW_WITH_HOLES] = [10, 4];

/** `energies` gives the mean squared coordinates of the curves in a rotation, and `squares` is their mean ‖y‖². */
export function chooseSmoother(
  { rotations, design, holes }: SplineSpace,
  energies: (rotation: Rotation) => Float64Array,
  squares: number,
  { penalty: given, inflation = 1 }: SplineSettings,
): Smoother {
  const { points, size } = design;
  let best: Omit<Smoother, "shrink"> | undefined;
  for (const rotation of rotations) {
    const { roughness } = rotation;
    if (given === 0 && roughness.length < size)
      throw new DataError(`with penalty 0 the points do not settle all ${size} B-splines. Lower basisSize.`);
    const energy = energies(rotation);
    const outside = Math.max(squares - sumOf(energy), 0);
    for (const penalty of given === undefined
      ? trials(rotation, holes ? BELOW_WITH_HOLES : BELOW)
      : [given]) {
      let residual = outside;
      let degreesOfFreedom = 0;
      for (let k = 0; k < roughness.length; k++) {
        const kept = 1 / (1 + penalty * roughness[k]);
        residual += energy[k] * (penalty * roughness[k] * kept) ** 2;
        degreesOfFreedom += kept;
      }
      const left = 1 - (inflation * degreesOfFreedom) / points;
      const gcv = residual / points / (left * left);
      if (left > 0 && (!best || gcv < best.gcv))
        best = { rotation, penalty, degreesOfFreedom, gcv, residual };
    }
  }
  if (!best)
    throw new SettingError(`inflation ${inflation} leaves no degrees of freedom among ${points} points.`);
  const { penalty, rotation } = best;
  return { ...best, shrink: rotation.roughness.map((value) => 1 / (1 + penalty * value)) };
}

/** tr (I − S)²: what white noise of variance 1 adds to the residual, on `points` points. */
export function residualFreedom({ shrink }: Smoother, points: number): number {
  return shrink.reduce((sum, kept) => sum + (1 - kept) ** 2, points - shrink.length);
}

/** Falling, so that the smoothest of equals wins. */
function trials({ roughness, balance }: Rotation, below: number): number[] {
  const smoothest = roughness.find((value) => value > 0) ?? 1 / balance;
  const top = Math.ceil((ABOVE - Math.log(smoothest)) / STEP);
  const bottom = Math.floor((Math.log(balance) - below) / STEP);
  return Array.from({ length: top - bottom + 1 }, (_, i) => Math.exp((top - i) * STEP));
}

/** For curves with the c × c products BᵀKB and the trace `squares` of K. */
export function smootherOfProducts(
  space: SplineSpace,
  { products, squares }: { readonly products: Matrix; readonly squares: number },
  settings: SplineSettings,
): Smoother {
  const size = products.rows;
  const energies = ({ vectors, roughness }: Rotation): Float64Array => {
    const half = multiply(vectors, products).data;
    return roughness.map((_, k) => dot(half, k * size, vectors.data, k * size, size));
  };
  return chooseSmoother(space, energies, squares, settings);
}

/** One curve under a penalty weight of its own: its smoothed coordinates in the rotation that was chosen. */
export function smoothAlone(
  space: SplineSpace,
  values: Float64Array,
  settings: SplineSettings,
): { smoother: Smoother; coordinates: Float64Array } {
  const projected = projectRows(space.design, asRow(values)).data;
  const rotated = ({ vectors, roughness }: Rotation): Float64Array =>
    roughness.map((_, k) => dot(rowOf(vectors, k), 0, projected, 0, projected.length));
  const smoother = chooseSmoother(
    space,
    (rotation) => rotated(rotation).map((value) => value * value),
    dot(values, 0, values, 0, values.length),
    settings,
  );
  return { smoother, coordinates: rotated(smoother.rotation).map((value, k) => value * smoother.shrink[k]) };
}

/** The B-spline coefficients of one curve's smooth. Its level is taken off first, so that GCV keeps its digits. */
export function smoothCoefficients(
  space: SplineSpace,
  values: Float64Array,
  settings: SplineSettings = {},
): Float64Array {
  const level = sumOf(values) / values.length;
  const { smoother, coordinates } = smoothAlone(
    space,
    values.map((value) => value - level),
    settings,
  );
  return multiply(asRow(coordinates), smoother.rotation.vectors).data.map((value) => value + level);
}

export function smoothingOf({ basis, mixed }: SplineSpace, smoother: Smoother): FpcaSmoothing {
  const { penalty, degreesOfFreedom, gcv, rotation } = smoother;
  return { basisSize: basis.size, penalty, ...(mixed && { mix: rotation.mix }), degreesOfFreedom, gcv };
}
