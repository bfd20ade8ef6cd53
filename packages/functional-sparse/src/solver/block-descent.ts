// Cyclic descent that minimises each group exactly, with Anderson's extrapolation of the sweeps.
import { gram, type Matrix, rowRange, zeros } from "@foldwise/linalg";
import { addScaled, type Eigen, symmetricEigen } from "@foldwise/linalg/toolkit";
import { type Accelerator, createAccelerator } from "./anderson.js";
import { blockMinimum } from "./block-minimum.js";
import { groupViolation } from "./optimality.js";
import type { Improve, Level, Penalty } from "./penalty.js";
import { groupNorm } from "./proximal.js";
import { rowProducts } from "./row-products.js";
import type { WorkingSet } from "./working-set.js";

/** Problems that end within this many sweeps never pay for the extrapolation. */
const PLAIN_SWEEPS = 3;
const SWEEPS_PER_PULSE = 32;
/** Small groups have their rows of G·B formed this many at a time, as one matrix product, and kept current by hand. */
const BATCH = 16;

/** out = V·values, or Vᵀ·values, for values of `columns` columns. */
function rotate(
  { rows: size, data }: Matrix,
  back: boolean,
  values: Float64Array,
  columns: number,
  out: Float64Array,
): void {
  const [down, across] = back ? [1, size] : [size, 1];
  for (let i = 0; i < size; i++) {
    for (let k = 0; k < columns; k++) {
      let sum = 0;
      for (let l = 0; l < size; l++) sum += data[i * down + l * across] * values[l * columns + k];
      out[i * columns + k] = sum;
    }
  }
}

export function blockDescent(set: WorkingSet, { weights, roughness, stretch: given }: Penalty): Improve {
  const { offsets, backend, cross } = set.products;
  const responses = cross.columns;
  const stretch = given ?? new Float64Array(responses).fill(1);
  const longest = responses * offsets.reduce((most, end, j) => Math.max(most, j && end - offsets[j - 1]), 0);
  // One group at a time, feature by feature. `own` is B/stretch, in which the penalty is a plain norm.
  const [old, own, pull, turned, target, curvatures] = Array.from(
    { length: 6 },
    () => new Float64Array(longest),
  );
  const eigens: (Eigen | undefined)[] = [];
  /** Rows `batchStart` to `batchEnd` − 1 of G·B. */
  const batch = new Float64Array(longest + BATCH * responses);
  let [batchStart, batchEnd] = [0, 0];
  let residuals = zeros(0, 0);
  let point = new Float64Array(0);
  let accelerator: Accelerator | undefined;

  /** Of the group's own square of ZᵀZ plus its roughness. */
  function decompose(place: number, start: number, size: number): Eigen {
    const square = set.gram
      ? zeros(size, size)
      : gram(rowRange(set.features, start, start + size), { ofRows: true, backend });
    for (let i = 0; i < size; i++) {
      for (let l = 0; set.gram && l < size; l++)
        square.data[i * size + l] = set.gram.data[(start + i) * set.gram.columns + start + l];
      if (roughness) square.data[i * (size + 1)] += roughness[offsets[set.groups[place]] + i];
    }
    if (size === 1) return { values: square.data, vectors: { ...square, data: Float64Array.of(1) } };
    const { values, vectors } = symmetricEigen(square);
    return { values: values.map((value) => Math.max(value, 0)), vectors };
  }

  /** Fills `old`, `own` and `pull`. */
  function look(place: number, start: number, size: number): void {
    const { gram: square, values } = set;
    set.read(place, old);
    if (!square) rowProducts(set.features, start, size, residuals, residuals.columns, pull, backend);
    else if (start + size > batchEnd) {
      batchStart = start;
      batchEnd = Math.min(start + (2 * size > BATCH ? size : BATCH), set.width);
      rowProducts(square, start, batchEnd - start, values, set.width, batch, backend);
    }
    const inBatch = (start - batchStart) * responses;
    const first = offsets[set.groups[place]];
    for (let i = 0, at = 0; i < size; i++) {
      const rough = roughness ? roughness[first + i] : 0;
      for (let k = 0; k < responses; k++, at++) {
        const plain = square
          ? set.cross.data[k * values.columns + start + i] - batch[inBatch + at]
          : pull[at];
        pull[at] = stretch[k] * (plain - rough * old[at]);
        own[at] = old[at] / stretch[k];
      }
    }
  }

  /** Puts the group's new coefficients in `own`. Rotating only the step keeps the digits of stiff directions. */
  function minimise({ values, vectors }: Eigen, norm: number, lasso: number, ridge: number): void {
    const size = values.length;
    const length = size * responses;
    const plain = size === 1;
    if (!plain) {
      rotate(vectors, false, own, responses, turned);
      rotate(vectors, false, pull, responses, target);
    }
    const [from, push] = plain ? [own, pull] : [turned, target];
    for (let i = 0, at = 0; i < size; i++) {
      for (let k = 0; k < responses; k++, at++) {
        const curvature = values[i] * stretch[k] * stretch[k];
        target[at] = push[at] + curvature * from[at];
        curvatures[at] = curvature + ridge;
      }
    }
    if (!blockMinimum(target, curvatures, length, lasso, norm)) own.fill(0, 0, length);
    else if (plain) for (let at = 0; at < length; at++) own[at] = target[at];
    else {
      addScaled(target, 0, -1, turned, 0, length);
      rotate(vectors, true, target, responses, turned);
      addScaled(own, 0, 1, turned, 0, length);
    }
    for (let at = 0; at < length; ) for (let k = 0; k < responses; k++) own[at++] *= stretch[k];
  }

  function moveBatch({ columns, data }: Matrix, start: number, size: number): void {
    for (let at = 0; at < size * responses; at++) turned[at] = own[at] - old[at];
    for (let row = start + size; row < batchEnd; row++) {
      for (let i = 0; i < size; i++)
        addScaled(
          batch,
          (row - batchStart) * responses,
          data[(start + i) * columns + row],
          turned,
          i * responses,
          responses,
        );
    }
  }

  function moveResiduals(start: number, size: number): void {
    const count = residuals.columns;
    for (let i = 0, at = 0; i < size; i++) {
      for (let k = 0; k < responses; k++, at++)
        addScaled(
          residuals.data,
          k * count,
          old[at] - own[at],
          set.features.data,
          (start + i) * count,
          count,
        );
    }
  }

  /** Returns the largest breach that a group had when its turn came. */
  function sweep({ lasso, ridge }: Level): number {
    if (!set.gram) set.residuals(residuals);
    batchEnd = 0;
    let worst = 0;
    for (let place = 0; place < set.groups.length; place++) {
      const start = set.starts[place];
      const size = set.starts[place + 1] - start;
      const weight = weights ? weights[set.groups[place]] : 1;
      look(place, start, size);
      const breach = groupViolation(pull, own, size * responses, weight * lasso, weight * ridge);
      if (breach === 0) continue;
      worst = Math.max(worst, breach);
      eigens[place] ??= decompose(place, start, size);
      minimise(eigens[place] as Eigen, groupNorm(own, 0, size * responses), weight * lasso, weight * ridge);
      set.write(place, own);
      if (set.gram) moveBatch(set.gram, start, size);
      else moveResiduals(start, size);
    }
    return worst;
  }

  return (level) => {
    if (!set.gram && residuals.rows === 0) residuals = zeros(responses, set.features.columns);
    const { data } = set.values;
    accelerator?.reset();
    for (let sweeps = 1, previous = 0; ; sweeps++) {
      // A sweep measures the breach that it found. What it left is foretold from the last rate; the caller checks.
      const found = sweep(level);
      const left = sweeps < PLAIN_SWEEPS ? found : found * Math.min(1, (2 * found) / previous);
      if (left <= level.tolerance || sweeps >= level.maxIterations) return sweeps;
      previous = found;
      if (sweeps % SWEEPS_PER_PULSE === 0) level.pulse?.();
      if (sweeps < PLAIN_SWEEPS) continue;
      if (point.length !== data.length)
        [point, accelerator] = [new Float64Array(data.length), createAccelerator(data.length)];
      if (sweeps === PLAIN_SWEEPS) point.set(data);
      else {
        accelerator?.advance(point, data);
        data.set(point);
      }
    }
  };
}
