import { addRows, dotRows, get } from "./vectors";

/** out += Xᵀ(X·r) for `count` rows of X; returns tᵀt, for t = X·r. `scores` is scratch for t. */
export function addGramProduct(
  out: usize,
  rows: usize,
  count: i32,
  r: usize,
  bytes: usize,
  scores: usize,
): f64 {
  dotRows(scores, rows, bytes, count, r, bytes);
  addRows(out, rows, bytes, count, scores, bytes);
  let squares: f64 = 0;
  for (let i = 0; i < count; i++) squares += get(scores, i) * get(scores, i);
  return squares;
}
