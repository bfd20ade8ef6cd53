import type { Band } from "./design.js";

/** The products of two sets of B-splines that are anywhere non-zero. Each such pair of functions has a slot. */
export interface Overlap {
  /** For each slot: the function of the first set, and that of the second. */
  readonly first: Int32Array;
  readonly second: Int32Array;
  /** At position j, the product in slot `slots[j·width + k]` is `products[j·width + k]`. */
  readonly width: number;
  readonly slots: Int32Array;
  readonly products: Float64Array;
}

export function overlapOf(a: Band, b: Band): Overlap {
  const positions = a.values.length / a.width;
  const width = a.width * b.width;
  const [slots, products] = [new Int32Array(positions * width), new Float64Array(positions * width)];
  const found = new Map<number, number>();
  for (let j = 0, at = 0; j < positions; j++) {
    for (let k = j * a.width; k < (j + 1) * a.width; k++) {
      for (let l = j * b.width; l < (j + 1) * b.width; l++) {
        const pair = a.functions[k] * b.size + b.functions[l];
        if (!found.has(pair)) found.set(pair, found.size);
        slots[at] = found.get(pair) as number;
        products[at++] = a.values[k] * b.values[l];
      }
    }
  }
  return {
    first: Int32Array.from(found.keys(), (pair) => Math.floor(pair / b.size)),
    second: Int32Array.from(found.keys(), (pair) => pair % b.size),
    width,
    slots,
    products,
  };
}
