// Anderson's extrapolation (type II) of a fixed-point iteration w ↦ T(w).
import { zeros } from "@foldwise/linalg";
import { addScaled, cholesky, dot, solveFactored } from "@foldwise/linalg/toolkit";

const MEMORY = 8;
/** Of the diagonal of the least-squares system, whose columns are nearly dependent close to the solution. */
const RIDGE = 1e-10;
/** After this many steps, an extrapolation that leads backwards is refused. */
const PATIENCE = 200;

export interface Accelerator {
  /**
   * Takes `image` = T(`point`) and overwrites `point` with the next one to try. An extrapolated point whose step
   * proves longer than the last is abandoned for the plain one, so the steps never grow.
   */
  advance(point: Float64Array, image: Float64Array): void;
  /** Forgets the past, as is needed when T changes. */
  reset(): void;
}

export function createAccelerator(size: number): Accelerator {
  const [stepChanges, imageChanges] = [zeros(MEMORY, size).data, zeros(MEMORY, size).data];
  const [lastStep, lastImage] = [new Float64Array(size), new Float64Array(size)];
  const products = zeros(MEMORY, MEMORY);
  const mix = new Float64Array(MEMORY);
  let [seen, age, lastLength] = [0, 0, 0];

  function remember(step: Float64Array, image: Float64Array, slot: number, count: number): void {
    const start = slot * size;
    for (let i = 0; i < size; i++) {
      stepChanges[start + i] = step[i] - lastStep[i];
      imageChanges[start + i] = image[i] - lastImage[i];
    }
    for (let other = 0; other < count; other++) {
      const product = dot(stepChanges, start, stepChanges, other * size, size);
      products.data[slot * MEMORY + other] = product;
      products.data[other * MEMORY + slot] = product;
      // The step's product with an older change moves by the product of the two changes.
      mix[other] = other === slot ? dot(stepChanges, start, step, 0, size) : mix[other] + product;
    }
  }

  function extrapolate(point: Float64Array, count: number): void {
    const system = zeros(count, count);
    for (let i = 0; i < count; i++) {
      for (let j = 0; j <= i; j++) system.data[i * count + j] = products.data[i * MEMORY + j];
      system.data[i * count + i] += RIDGE * (system.data[i * count + i] + lastLength);
    }
    const factor = cholesky(system);
    if (!factor) return;
    const shares = mix.slice(0, count);
    solveFactored(factor, shares);
    for (let k = 0; k < count; k++) addScaled(point, 0, -shares[k], imageChanges, k * size, size);
  }

  return {
    advance(point, image) {
      const step = point;
      for (let i = 0; i < size; i++) step[i] = image[i] - point[i];
      const length = dot(step, 0, step, 0, size);
      if (seen > 1 && !(length <= lastLength)) {
        point.set(lastImage);
        seen = 0;
        return;
      }
      const count = Math.min(seen, MEMORY);
      if (count > 0) remember(step, image, (seen - 1) % MEMORY, count);
      lastStep.set(step);
      lastImage.set(image);
      lastLength = length;
      seen++;
      point.set(image);
      if (count > 0) extrapolate(point, count);
      // Where the steps hardly change, the least of them may lie behind, and seeking it there can stall the iteration for good.
      if (++age > PATIENCE && dot(point, 0, lastStep, 0, size) - dot(image, 0, lastStep, 0, size) < -length)
        point.set(image);
    },
    reset() {
      [seen, age] = [0, 0];
    },
  };
}
