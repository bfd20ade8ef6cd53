import type { Domain } from "../checks.js";

/** From the asymptotic start, Newton's method needs four or five. */
const NEWTON_STEPS = 8;

/** Rising nodes, and weights, that integrate polynomials of degree up to 2·count − 1 exactly. */
export function gaussLegendre(
  count: number,
  [low, high]: Domain = [-1, 1],
): { nodes: Float64Array; weights: Float64Array } {
  const [nodes, weights] = [new Float64Array(count), new Float64Array(count)];
  const radius = (high - low) / 2;
  for (let i = 0; i < count; i++) {
    let x = -Math.cos((Math.PI * (i + 0.75)) / (count + 0.5));
    let slope = 1;
    for (let step = 0; step < NEWTON_STEPS; step++) {
      let [previous, value] = [1, x];
      for (let k = 2; k <= count; k++)
        [previous, value] = [value, ((2 * k - 1) * x * value - (k - 1) * previous) / k];
      slope = (count * (previous - x * value)) / (1 - x * x);
      x -= value / slope;
    }
    nodes[i] = low + radius * (1 + x);
    weights[i] = (2 * radius) / ((1 - x * x) * slope * slope);
  }
  return { nodes, weights };
}
