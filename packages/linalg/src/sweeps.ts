// The O(n³) loops of the symmetric eigenproblem, over a memory of their own. Places are indices into that memory.
import { addScaled, dot } from "./vector.js";

export interface Sweeps {
  /**
   * On the first `count` rows of a lower triangle: A ← A − vqᵀ − qvᵀ, and then product ← A·next, in one pass.
   * `work` holds v, q, next and the product, which starts at 0, `size` apart.
   */
  updateAndMultiply(matrix: number, size: number, count: number, work: number): void;
  /** Each of `count` rows, `size` apart, times I − vvᵀ, where v has `length` entries and then zeros. */
  reflect(matrix: number, size: number, count: number, vector: number, length: number): void;
  /** Rotates a row of `size` entries and the next one. */
  rotate(row: number, size: number, sine: number, cosine: number): void;
}

/** For a runtime without WebAssembly SIMD. */
export function scalarSweeps(heap: Float64Array): Sweeps {
  return {
    updateAndMultiply(matrix, size, count, v) {
      const [q, next, product] = [v + size, v + 2 * size, v + 3 * size];
      for (let i = 0, row = matrix; i < count; i++, row += size) {
        addScaled(heap, row, -heap[v + i], heap, q, i + 1);
        addScaled(heap, row, -heap[q + i], heap, v, i + 1);
        addScaled(heap, product, heap[next + i], heap, row, i);
        heap[product + i] = dot(heap, row, heap, next, i + 1);
      }
    },
    reflect(matrix, size, count, vector, length) {
      for (let row = matrix; row < matrix + count * size; row += size)
        addScaled(heap, row, -dot(heap, row, heap, vector, length), heap, vector, length);
    },
    rotate(row, size, sine, cosine) {
      for (let at = row; at < row + size; at++) {
        const first = heap[at];
        heap[at] = cosine * first - sine * heap[at + size];
        heap[at + size] = sine * first + cosine * heap[at + size];
      }
    },
  };
}
