// The SIMD twin of src/direction.ts, which explains the squaring. Signs do not matter to predictions.
import { Fold, shape } from "./fold";
import { addRows, bytesOf, dot, dotRows, get, scale, set } from "./vectors";

/** product = rows·rowsᵀ for M rows, scaled to a trace of 1. Returns the trace it had. */
function normalisedGram(product: usize, rows: usize, bytes: usize): f64 {
  const size = shape.responses;
  const stride = bytesOf(size);
  let trace: f64 = 0;
  for (let i = 0; i < size; i++) {
    const row = product + (i as usize) * stride;
    store<f64>(row + stride - 8, 0);
    dotRows(row, rows, bytes, i + 1, rows + (i as usize) * bytes, bytes);
    for (let j = 0; j < i; j++) set(product + (j as usize) * stride, i, get(row, j));
    trace += get(row, i);
  }
  if (trace > 0) scale(product, 1 / trace, product, (size as usize) * stride);
  return trace;
}

/** The address of a multiple of the dominant eigenvector of cross·crossᵀ; of zeros if that is zero. */
function dominantMix(cross: usize): usize {
  const stride = bytesOf(shape.responses);
  let power = shape.power;
  let spare = shape.square;
  if (normalisedGram(power, cross, shape.bytes) === 0) return power;
  for (let squaring = 0; squaring < 60; squaring++) {
    const squared = spare;
    const trace = normalisedGram(squared, power, stride);
    spare = power;
    power = squared;
    if (trace > 1 - 1e-9) break;
  }
  let best = 0;
  for (let i = 1; i < shape.responses; i++) {
    if (get(power + (i as usize) * stride, i) > get(power + (best as usize) * stride, best)) best = i;
  }
  return power + (best as usize) * stride;
}

/** Sets the fold's next weight vector; false if YᵀX is zero. */
export function nextWeight(fold: Fold): bool {
  const bytes = shape.bytes;
  let source = fold.cross;
  if (shape.responses > 1) {
    source = fold.weight;
    memory.fill(source, 0, bytes);
    addRows(source, fold.cross, bytes, shape.responses, dominantMix(fold.cross), bytes);
  }
  const squares = dot(source, source, bytes);
  if (squares > 0) scale(fold.weight, 1 / Math.sqrt(squares), source, bytes);
  return squares > 0;
}
