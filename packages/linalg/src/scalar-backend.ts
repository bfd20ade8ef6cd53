import { type Backend, defineBackend, type Product } from "./backend.js";
import { transpose } from "./matrix.js";
import { dot } from "./vector.js";

function compute({ a, b, c, m, n, k, transposeA, transposeB, accumulate, symmetric }: Product): void {
  const left = (transposeA ? transpose(a) : a).data;
  const right = (transposeB ? b : transpose(b)).data;
  if (!accumulate) c.data.fill(0);
  for (let i = 0; i < m; i++) {
    for (let j = symmetric ? i : 0; j < n; j++) c.data[i * n + j] += dot(left, i * k, right, j * k, k);
  }
}

/** Plain JavaScript: the fallback where WebAssembly SIMD is missing. */
export const scalarBackend: Backend = defineBackend({ name: "scalar", speed: 0.15, compute });
