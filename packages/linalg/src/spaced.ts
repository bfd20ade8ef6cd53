/** `count` values in equal steps. The first is exactly `from` and, of two or more, the last exactly `to`. */
export function evenlySpaced(from: number, to: number, count: number): Float64Array {
  const values = new Float64Array(count).map((_, i) => from + ((to - from) * i) / (count - 1));
  return withEnds(values, from, to);
}

/** The same in equal ratios, between positive ends. */
export function logSpaced(from: number, to: number, count: number): Float64Array {
  return withEnds(evenlySpaced(Math.log(from), Math.log(to), count).map(Math.exp), from, to);
}

function withEnds(values: Float64Array, from: number, to: number): Float64Array {
  return values.fill(to, -1).fill(from, 0, 1);
}
